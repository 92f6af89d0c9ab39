module github.com/matro-go/matro/bench/compare

go 1.24.0

replace github.com/matro-go/matro => ../..

require (
	github.com/matro-go/matro v0.0.0
	github.com/stretchr/testify v1.10.0
	gonum.org/v1/gonum v0.17.0
)

require (
	github.com/davecgh/go-spew v1.1.1 // indirect
	github.com/pmezard/go-difflib v1.0.0 // indirect
	golang.org/x/sys v0.30.0 // indirect
	gopkg.in/yaml.v3 v3.0.1 // indirect
)
