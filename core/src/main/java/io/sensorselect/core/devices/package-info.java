/** The settings of MQTT and webhooks, and where devices' payloads hold a reading. */
@NullMarked
package io.sensorselect.core.devices;

import org.jspecify.annotations.NullMarked;
