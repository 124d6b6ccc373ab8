/** Maximum likelihood: which constants to fit and in what domains, the search, and the standard errors. */
package dev.hoist.fitting;
