/** The models by name (bundled, in a folder or uploaded), each compiled once and shared. */
package dev.hoist.service.catalog;
