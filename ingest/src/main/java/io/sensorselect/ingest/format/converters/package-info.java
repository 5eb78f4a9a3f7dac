/** Archives, workbooks and JSON records, which are turned into files or tables first. */
@NullMarked
package io.sensorselect.ingest.format.converters;

import org.jspecify.annotations.NullMarked;
