package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/testset"
)

// precise is a tolerance beyond the tightest, which shows what a run's last evaluations buy.
const precise = 1e-10

// wholeSet is a set, and the peers that take its problems.
type wholeSet struct {
	set
	peers []entrant
}

func wholeSets(datasets []bench.Fit) []wholeSet {
	smooth, general := smoothSets(), []entrant{lbfgsb, slsqp, bobyqa}
	sets := []wholeSet{
		{smooth[0], general},
		{set{"in a box", testset.Boxed(), tightest}, general},
		{smooth[1], []entrant{lbfgsb, slsqp}},
	}
	if len(datasets) > 0 {
		sets = append(sets, wholeSet{set{"NIST's sums", testset.Sums(nistProblems(datasets)), tightest}, general})
	}
	for _, s := range fitSets(datasets) {
		s.name += " fits"
		sets = append(sets, wholeSet{s, []entrant{lmdif}})
	}
	for _, s := range constrainedSets() {
		s.name += " constraints"
		sets = append(sets, wholeSet{s, []entrant{slsqp}})
	}
	return sets
}

// wholeRuns measures what a user pays: runs with default settings and no target, to their own ends.
// The table has only the best peers, so every entrant's figures go to the log.
func wholeRuns(r *report, sets []wholeSet, watch stopwatch) error {
	t := table{{"Problems", "Peer", "Evaluations: `Practical`", "`Quick`", "Time: `Practical`", "`Quick`", "Reached: `Practical`, `Quick`, peer"}}
	for _, s := range sets {
		bills, err := s.runAll(watch)
		if err != nil {
			return err
		}
		for _, b := range bills {
			log.Printf("whole: %-26s %-14s %v", s.title(), b.name, b)
		}
		ours, peers := bills[:len(recommended)], bills[len(recommended):]
		for _, peer := range bestPeers(peers) {
			t.add(wholeRow(s.title(), ours, peer)...)
		}
	}
	r.blocks["whole"] = t.markdown()
	return nil
}

// bill is what an entrant's whole runs on a set come to.
type bill struct {
	name        string
	evals, time expense
	// So many runs reached the set's tolerance, and the precise one.
	solved, precise int
}

// expense has a value over n+1 for each problem: as it was spent, and with a miss going on at its pace to missCost.
type expense struct{ spent, charged []float64 }

func (e *expense) add(spent, charged float64) {
	e.spent, e.charged = append(e.spent, spent), append(e.charged, charged)
}

// runAll returns the bills of the recommended methods, and then of the peers. As in timeSet, they take turns.
func (s wholeSet) runAll(watch stopwatch) ([]bill, error) {
	entrants := slices.Concat(recommended, s.peers)
	bills := make([]bill, len(entrants))
	for _, p := range s.problems {
		for k, e := range entrants {
			run, micros, err := watch.time(e.atDefaults(), p, math.Inf(-1))
			if err != nil {
				return nil, err
			}
			b, evals := &bills[k], float64(run.Evals())
			spent, charged := evals/float64(len(p.X0)+1), float64(missCost)
			if run.Needed(tolerances[s.tau]) > 0 {
				charged = spent
				b.solved++
			}
			if run.Needed(precise) > 0 {
				b.precise++
			}
			pace := micros/evals + cheap
			b.name = e.name
			b.evals.add(spent, charged)
			b.time.add(pace*spent, pace*charged)
		}
	}
	return bills, nil
}

// bestPeers returns the one that is charged the fewest evaluations, and the fastest if that is another.
func bestPeers(peers []bill) []bill {
	thriftiest := slices.MinFunc(peers, func(a, b bill) int { return a.evals.compare(b.evals) })
	fastest := slices.MinFunc(peers, func(a, b bill) int { return a.time.compare(b.time) })
	if fastest.name == thriftiest.name {
		return []bill{thriftiest}
	}
	return []bill{thriftiest, fastest}
}

func (e expense) compare(other expense) int {
	return cmp.Compare(geometricMean(e.charged), geometricMean(other.charged))
}

func wholeRow(title string, ours []bill, peer bill) []string {
	var evals, times []string
	reached := ""
	for _, b := range ours {
		evals = append(evals, b.evals.over(peer.evals))
		times = append(times, b.time.over(peer.time))
		reached += b.reached() + ", "
	}
	return slices.Concat([]string{title, peer.name}, evals, times, []string{reached + peer.reached()})
}

// over has the ratio with misses charged, and in brackets without.
func (e expense) over(peer expense) string {
	charged := geometricMean(e.charged) / geometricMean(peer.charged)
	spent := geometricMean(e.spent) / geometricMean(peer.spent)
	return fmt.Sprintf("%s (%s)", ratioCell(charged), ratioCell(spent))
}

func (b bill) reached() string { return fmt.Sprintf("%d/%d", b.solved, b.precise) }

func (e expense) String() string {
	return fmt.Sprintf("%6.1f (%5.1f)", geometricMean(e.charged), geometricMean(e.spent))
}

func (b bill) String() string {
	return fmt.Sprintf("%v evaluations and %v µs over n+1, reached %s", b.evals, b.time, b.reached())
}
