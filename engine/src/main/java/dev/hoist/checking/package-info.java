/** Judges a model by how the readings differ from its predictions. It works on plain numbers, in bounded memory. */
package dev.hoist.checking;
