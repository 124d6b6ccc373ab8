/** The files that people hold: ticks as CSV or JSON Lines, model sources, and results as CSV. */
package dev.hoist.service.files;
