module github.com/matro-go/matro/solver/gonumopt

go 1.24.0

// This holds only within the repository. Other modules get the version of matro
// that is required below, so a release tags both: see docs/gonum.md.
replace github.com/matro-go/matro => ../..

require (
	github.com/matro-go/matro v0.1.0
	github.com/stretchr/testify v1.10.0
	gonum.org/v1/gonum v0.17.0
)

require (
	github.com/davecgh/go-spew v1.1.1 // indirect
	github.com/pmezard/go-difflib v1.0.0 // indirect
	golang.org/x/sys v0.30.0 // indirect
	golang.org/x/tools v0.30.0 // indirect
	gopkg.in/yaml.v3 v3.0.1 // indirect
)
