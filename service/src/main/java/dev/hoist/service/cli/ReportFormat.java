package dev.hoist.service.cli;

/** How to print a command's one result. */
enum ReportFormat {
    TEXT,
    JSON
}
