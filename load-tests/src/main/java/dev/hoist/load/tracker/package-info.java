/** One interface over the engine and the filters that it is compared with. */
package dev.hoist.load.tracker;
