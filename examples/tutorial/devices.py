#!/usr/bin/env python3
"""Simulated devices that report over MQTT, and sleep for as long as their schedules allow.

They start where export.csv ends, and their clock runs at up to ten hours a second.
"""

import argparse
import json
import subprocess
import time
from dataclasses import dataclass
from itertools import islice

import air

SECONDS_PER_HOUR = 0.1


@dataclass
class Device:
    name: str
    port: int
    # Until it has been told otherwise, a device reports every hour.
    period: int = 3600
    phase: int = 0

    def is_due(self, now: int) -> bool:
        return now % self.period == self.phase

    def report(self, now: int, pm25: float) -> None:
        payload = json.dumps({"pm25": pm25, "ts": now})
        subprocess.run(self.client("mosquitto_pub", "up") + ["-m", payload], check=True)

    def read_schedule(self) -> None:
        """Takes the retained message, if there is one."""
        command = self.client("mosquitto_sub", "schedule") + ["-C", "1", "-W", "1"]
        message = subprocess.run(command, capture_output=True).stdout
        if message:
            schedule = json.loads(message)
            # A schedule that is no longer renewed is that of a service which has died.
            valid = time.time() <= schedule["validUntilSeconds"]
            self.period = schedule["periodSeconds"] if valid else 3600
            self.phase = schedule["phaseSeconds"] if valid else 0

    def client(self, program: str, topic: str) -> list[str]:
        return [program, "-p", str(self.port), "-q", "1", "-t", f"air/{self.name}/{topic}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, required=True, help="of the MQTT broker on this machine")
    parser.add_argument("--hours", type=int, default=24, help="simulated hours to run for")
    parser.add_argument("--after", type=int, default=0, help="simulated hours that earlier runs have played")
    options = parser.parse_args()

    devices = [Device(name, options.port) for name in air.STATIONS]
    for device in devices:
        device.read_schedule()
    sent = 0
    first = air.EXPORTED_HOURS + options.after
    for hour, values in islice(air.hours(), first, first + options.hours):
        now = int(hour.timestamp())
        awake = [device for device in devices if device.is_due(now)]
        for device in awake:
            device.report(now, values[device.name])
            device.read_schedule()
        sent += len(awake)
        names = "all" if awake == devices else ", ".join(device.name for device in awake)
        print(f"{time.strftime('%Y-%m-%dT%H:%MZ', time.gmtime(now))}  awake: {names}", flush=True)
        time.sleep(SECONDS_PER_HOUR)
    print(f"Sent {sent} of {len(devices) * options.hours} possible readings.")


if __name__ == "__main__":
    main()
