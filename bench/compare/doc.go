// Package compare benchmarks matro's linear algebra beside OpenBLAS, LAPACK,
// Eigen and gonum. The script run.sh installs the peers and prints the tables.
package compare
