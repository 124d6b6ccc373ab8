/** Statistics, tables and JSON for the commands' output. */
package dev.hoist.load.report;
