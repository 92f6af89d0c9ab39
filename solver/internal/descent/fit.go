package descent

// MostModelledFit is the most free variables for which a model interpolates each residual. A
// step then costs O(n³), so beyond this it interpolates their sum.
const MostModelledFit = 100
