package dev.hoist.service.cli;

/** How to print one result for each step. */
enum RowFormat {
    JSONL,
    CSV
}
