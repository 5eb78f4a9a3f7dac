/** A network's filled record, from the readings that Kafka keeps. */
@NullMarked
package io.sensorselect.app.service.series;

import org.jspecify.annotations.NullMarked;
