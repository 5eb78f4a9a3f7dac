/** Files that are tables of text, and what all the tables of a recording show together. */
@NullMarked
package io.sensorselect.ingest.format.tables;

import org.jspecify.annotations.NullMarked;
