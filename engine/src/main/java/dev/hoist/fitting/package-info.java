/** Maximum likelihood: choosing the likelihood and the search, and reporting what was found. */
package dev.hoist.fitting;
