package io.sensorselect.core.devices;

/** One entry under {@code webhooks}: what is posted to its route is read for one network. */
public record WebhookSettings(String network, PayloadMapping mapping) {}
