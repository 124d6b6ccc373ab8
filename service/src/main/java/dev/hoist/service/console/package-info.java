/** What the web console needs of the server: its files, and the reading of the files that users drop into it. */
package dev.hoist.service.console;
