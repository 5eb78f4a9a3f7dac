openapi: 3.1.0
info:
  title: sensor-select
  version: 0.3.0
  description: >-
    Readings in, selections out. Every process serves the routes tagged `operations`, and the others
    come with the role that tags them. Later releases may add fields, so ignore those you do not know.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: http://127.0.0.1:8080
security: [{}, {token: []}]
tags:
  - {name: ingest, description: Sending readings and resets.}
  - {name: dashboard, description: Asking about a network.}
  - {name: operations, description: Health and metrics.}

paths:
  /api/networks/{name}/readings:
    parameters: [$ref: "#/components/parameters/Network"]
    post:
      tags: [ingest]
      operationId: sendReadings
      summary: Send readings as a JSON array, JSON Lines or a SenML pack
      description: Answers once Kafka has them. The body may be gzipped, and holds at most 8 MiB unzipped.
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: array, items: {$ref: "#/components/schemas/Reading"}}
          application/x-ndjson:
            schema: {type: string, description: One Reading a line.}
          application/senml+json:
            schema: {type: array, items: {type: object}, description: RFC 8428.}
      responses:
        "200":
          description: All were stored.
          content: {application/json: {schema: {$ref: "#/components/schemas/Receipt"}}}
        "207":
          description: Some were refused, and the rest stored.
          content: {application/json: {schema: {$ref: "#/components/schemas/Receipt"}}}
        "400":
          description: None was stored. If the body was understood, the answer is a Receipt too.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/OtherSite"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/OtherEncoding"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/webhooks/{webhook}:
    post:
      tags: [ingest]
      operationId: sendPayloads
      summary: Send a platform's own JSON, to be read by a webhook's mapping
      description: The body is one payload, an array of them or JSON Lines. The query is ignored.
      parameters:
        - {name: webhook, in: path, required: true, description: A name under `webhooks` in the settings file., schema: {type: string}}
      requestBody:
        required: true
        content: {application/json: {schema: {type: [object, array]}}}
      responses:
        "200":
          description: All were stored or skipped.
          content: {application/json: {schema: {$ref: "#/components/schemas/Receipt"}}}
        "207":
          description: Some were refused, and the rest stored.
          content: {application/json: {schema: {$ref: "#/components/schemas/Receipt"}}}
        "400":
          description: None was stored, and `error` names the settings that would read the payload.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/OtherSite"}
        "404":
          description: The settings have no such webhook.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/OtherEncoding"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/reset:
    parameters: [$ref: "#/components/parameters/Network"]
    post:
      tags: [ingest]
      operationId: resetNetwork
      summary: Forget all that was learnt of a network
      responses:
        "202":
          description: Kafka has the reset, behind every reading that was acknowledged before it.
          content: {application/json: {schema: {$ref: "#/components/schemas/Reset"}}}
        "400":
          description: The request has a query or a body, or the id is not allowed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/OtherSite"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/sensors/{id}/reset:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensor"]
    post:
      tags: [ingest]
      operationId: resetSensor
      summary: Forget one sensor's past, as when its unit was swapped
      description: An id that the network has not heard, under that name or an alias, gets 404 with the nearest one.
      responses:
        "202":
          description: Kafka has the reset, behind every reading that was acknowledged before it.
          content: {application/json: {schema: {$ref: "#/components/schemas/Reset"}}}
        "400":
          description: The request has a query or a body, or the id is not allowed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/OtherSite"}
        "404": {$ref: "#/components/responses/NoSensor"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/sensors/{id}/battery:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensor"]
    post:
      tags: [ingest]
      operationId: changeBattery
      summary: Say that a sensor's or a station's battery was changed
      requestBody:
        description: Without one, the new battery is full.
        content:
          application/json:
            schema: {type: object, additionalProperties: false, properties: {charge: {type: number, minimum: 0, maximum: 100}}}
      responses:
        "202":
          description: Kafka has the notice, behind every reading that was acknowledged before it.
          content: {application/json: {schema: {$ref: "#/components/schemas/BatteryNotice"}}}
        "400":
          description: The request has a query or another body, or the id is not allowed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/OtherSite"}
        "404": {$ref: "#/components/responses/NoSensor"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/v2/write:
    post:
      tags: [ingest]
      operationId: sendLineProtocol
      summary: Send readings as InfluxDB line protocol
      description: Refusals of the write itself also carry InfluxDB's `code` and `message`.
      parameters:
        - {name: bucket, in: query, required: true, description: The network., schema: {type: string}}
        - {name: precision, in: query, schema: {type: string, enum: [ns, us, ms, s], default: ns}}
      requestBody:
        required: true
        content: {text/plain: {schema: {type: string}}}
      responses:
        "204": {description: All were stored.}
        "400":
          description: The request or some of its lines were refused. Good lines are stored.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/OtherSite"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/OtherEncoding"}
        "503": {$ref: "#/components/responses/TryAgain"}

  /api/networks:
    get:
      tags: [dashboard]
      operationId: listNetworks
      summary: The configured networks, by name
      responses:
        "200":
          description: Each with its latest selection in brief, or why it has none.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Network"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/selection:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: getSelection
      summary: The latest selection
      responses:
        "200":
          description: The message of the selections topic.
          content: {application/json: {schema: {$ref: "#/components/schemas/Selection"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "404":
          description: There is no such network, or no selection yet; `error` says what it waits for.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/selections:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: listSelections
      summary: The recent selections, oldest first
      responses:
        "200":
          description: Up to 1,000; fewer when networks are many or large.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Selection"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/selections.csv:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: exportSelections
      summary: The recent selections as CSV
      responses:
        "200":
          description: A row for each, with lists of ids as JSON arrays.
          content: {text/csv: {schema: {type: string}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/plan:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: getPlan
      summary: Who is to report when, and whether they do
      responses:
        "200":
          description: Before the first plan, its number is 0 and every sensor reports at each step.
          content: {application/json: {schema: {$ref: "#/components/schemas/Plan"}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/approve:
    parameters: [$ref: "#/components/parameters/Network"]
    post:
      tags: [dashboard]
      operationId: approve
      summary: Put the change that waits in force
      requestBody:
        description: Without one, whichever change waits is approved.
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                number: {type: integer, description: "That of the change, as `waiting` in the plan has it."}
      responses:
        "202": {$ref: "#/components/responses/Ordered"}
        "400": {$ref: "#/components/responses/BadOrder"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/NoOrders"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "409": {$ref: "#/components/responses/NotNow"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/wake:
    parameters: [$ref: "#/components/parameters/Network"]
    post:
      tags: [dashboard]
      operationId: wake
      summary: Have sensors report at every step for a while
      requestBody:
        description: Without one, all are woken for a day.
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                sensors: {$ref: "#/components/schemas/Ids"}
                for: {type: string, description: "Counted from the next survey. 0 ends a wake.", examples: [6h]}
      responses:
        "202": {$ref: "#/components/responses/Ordered"}
        "400": {$ref: "#/components/responses/BadOrder"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/NoOrders"}
        "404": {$ref: "#/components/responses/NoSensor"}
        "409": {$ref: "#/components/responses/NotNow"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/sensors/{id}/pause:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensor"]
    post:
      tags: [dashboard]
      operationId: pause
      summary: Keep a sensor's readings from the model, and the sensor from the selection
      requestBody:
        description: Without one, the pause starts now and lasts until it is resumed.
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                from: {$ref: "#/components/schemas/Time"}
                until: {$ref: "#/components/schemas/Time"}
      responses:
        "202": {$ref: "#/components/responses/Ordered"}
        "400": {$ref: "#/components/responses/BadOrder"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/NoOrders"}
        "404": {$ref: "#/components/responses/NoSensor"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/sensors/{id}/resume:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensor"]
    post:
      tags: [dashboard]
      operationId: resume
      summary: End a sensor's pause
      requestBody:
        description: Without one, its readings count again from now.
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                from: {$ref: "#/components/schemas/Time"}
      responses:
        "202": {$ref: "#/components/responses/Ordered"}
        "400": {$ref: "#/components/responses/BadOrder"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/NoOrders"}
        "404": {$ref: "#/components/responses/NoSensor"}
        "409": {$ref: "#/components/responses/NotNow"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/sensors/{id}/accept:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensor"]
    post:
      tags: [dashboard]
      operationId: accept
      summary: Take a drifting sensor's new level for right
      responses:
        "202": {$ref: "#/components/responses/Ordered"}
        "400": {$ref: "#/components/responses/BadOrder"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/NoOrders"}
        "404": {$ref: "#/components/responses/NoSensor"}
        "409": {$ref: "#/components/responses/NotNow"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/alarms:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: getAlarms
      summary: The alarms that stand, and the recent ones
      responses:
        "200":
          description: Both lists are empty for a network without limits.
          content:
            application/json:
              schema:
                type: object
                required: [standing, recent]
                properties:
                  standing: {$ref: "#/components/schemas/Alarms"}
                  recent: {$ref: "#/components/schemas/Alarms", description: "Those that have been cleared, newest first."}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NothingYet"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/status:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: getStatus
      summary: How the network's data is doing
      responses:
        "200":
          description: The message of the status topic.
          content: {application/json: {schema: {$ref: "#/components/schemas/NetworkStatus"}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NothingYet"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/status.csv:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: exportStatus
      summary: The sensors' health as CSV
      responses:
        "200":
          description: A row for each sensor.
          content: {text/csv: {schema: {type: string}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NothingYet"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/covariance:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: getCovariance
      summary: The latest covariance
      responses:
        "200":
          description: The message of the covariances topic. `solve` and `curve` read it.
          content: {application/json: {schema: {$ref: "#/components/schemas/Snapshot"}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NothingYet"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/covariance.csv:
    parameters: [$ref: "#/components/parameters/Network"]
    get:
      tags: [dashboard]
      operationId: exportCovariance
      summary: The latest covariance as CSV
      responses:
        "200":
          description: A square table with ids on its rows and columns.
          content: {text/csv: {schema: {type: string}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NothingYet"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/estimates:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensors", $ref: "#/components/parameters/Since"]
    get:
      tags: [dashboard]
      operationId: listEstimates
      summary: The recent estimates, oldest first
      responses:
        "200":
          description: Up to 240 frames. The older ones may lack `sleeping`.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Estimate"}}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/estimates.csv:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensors", $ref: "#/components/parameters/Since"]
    get:
      tags: [dashboard]
      operationId: exportEstimates
      summary: The recent estimates as CSV
      responses:
        "200":
          description: A row for each frame and sensor.
          content: {text/csv: {schema: {type: string}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/series.csv:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensors"]
    get:
      tags: [dashboard]
      operationId: exportSeries
      summary: The record of readings, with its gaps filled
      description: A period that reaches further back than keep-readings, or than Kafka has readings, gets 400.
      parameters:
        - {name: from, in: query, description: "A time with its zone, or a date in UTC.", schema: {type: string}}
        - {name: to, in: query, description: The first time that is left out., schema: {type: string}}
        - {name: extend, in: query, description: Also estimates a sensor before its first reading and after its last., schema: {type: boolean}}
      responses:
        "200":
          description: A line for each step and sensor, with time, sensor, value, low, high and source.
          content: {text/csv: {schema: {type: string}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404":
          description: There is no such network or sensor, or Kafka has none of its readings.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "429":
          description: Other records are being filled.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/rejections:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensors", $ref: "#/components/parameters/Reasons"]
    get:
      tags: [dashboard]
      operationId: listRejections
      summary: The recent rejections
      responses:
        "200":
          description: Up to 100 of input, oldest first, and then the last two failures to solve.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Rejection"}}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/rejections.csv:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensors", $ref: "#/components/parameters/Reasons"]
    get:
      tags: [dashboard]
      operationId: exportRejections
      summary: The recent rejections as CSV
      responses:
        "200":
          description: A row for each.
          content: {text/csv: {schema: {type: string}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/sensors/{id}:
    parameters: [$ref: "#/components/parameters/Network", $ref: "#/components/parameters/Sensor"]
    get:
      tags: [dashboard]
      operationId: getSensor
      summary: One sensor's schedule, state and estimate
      responses:
        "200":
          description: It opens with the fields of the schedule that MQTT carries.
          content: {application/json: {schema: {$ref: "#/components/schemas/Sensor"}}}
        "400": {$ref: "#/components/responses/BadQuery"}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoSensor"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/what-if:
    parameters: [$ref: "#/components/parameters/Network"]
    post:
      tags: [dashboard]
      operationId: askWhatIf
      summary: Select under other settings on the latest covariance, and change nothing
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/WhatIf"}}}
      responses:
        "200":
          description: Its `added` and `removed` are counted from the live selection.
          content: {application/json: {schema: {$ref: "#/components/schemas/Selection"}}}
        "400":
          description: A field is unknown or wrong, or no subset meets the settings.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/OtherSite"}
        "404": {$ref: "#/components/responses/NothingYet"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429":
          description: Other questions are being solved. Ask again after `Retry-After` seconds.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/view:
    parameters: [$ref: "#/components/parameters/Network"]
    get: &view
      tags: [dashboard]
      summary: For the live page alone; may change in any release
      x-internal: true
      responses:
        "200":
          description: What the page draws.
          content: {application/json: {schema: {type: object}}}
        "204": {description: There is nothing to draw yet.}
        "304": {description: Nothing has changed since the ETag in If-None-Match.}
        "401": {$ref: "#/components/responses/NoToken"}
        "404": {$ref: "#/components/responses/NoNetwork"}
        "503": {$ref: "#/components/responses/TryAgain"}
  /api/networks/{name}/view/correlations:
    parameters: [$ref: "#/components/parameters/Network"]
    get: *view
  /api/networks/{name}/view/map:
    parameters: [$ref: "#/components/parameters/Network"]
    get: *view
  /api/view:
    get: *view
  /:
    get:
      tags: [dashboard]
      operationId: getPage
      summary: The live page
      security: []
      responses:
        "200":
          description: It holds no data, and asks for the token if the service has one.
          content: {text/html: {schema: {type: string}}}
  /assets/{file}:
    get:
      tags: [dashboard]
      summary: For the live page alone; may change in any release
      x-internal: true
      security: []
      parameters:
        - {name: file, in: path, required: true, schema: {type: string}}
      responses:
        "200":
          description: A script, a style sheet or an icon.
          content: {text/javascript: {}, text/css: {}, image/svg+xml: {}}
        "404":
          description: There is no such file.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  /health/live:
    get:
      tags: [operations]
      operationId: checkLive
      summary: Whether the process runs
      security: []
      responses:
        "200":
          description: It does.
          content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}
  /health/ready:
    get:
      tags: [operations]
      operationId: checkReady
      summary: Whether every role of the process makes progress
      security: []
      responses:
        "200":
          description: They do.
          content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}
        "503":
          description: Some do not, and `parts` says why.
          content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}
  /metrics:
    get:
      tags: [operations]
      operationId: getMetrics
      summary: This process's metrics
      responses:
        "200":
          description: In Prometheus's text format.
          content: {text/plain: {schema: {type: string}}}
        "401": {$ref: "#/components/responses/NoToken"}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: The value of SENSOR_SELECT_TOKEN, if the service was started with one.
  parameters:
    Network: {name: name, in: path, required: true, description: A network of the settings file., schema: {type: string}}
    Sensor: {name: id, in: path, required: true, description: "A sensor's id, percent-encoded. Its slashes may stay as they are.", schema: {type: string}}
    Sensors: {name: sensor, in: query, description: Only these sensors. Repeat it for each., schema: {$ref: "#/components/schemas/Ids"}}
    Since: {name: since, in: query, description: Only frames from this time on., schema: {$ref: "#/components/schemas/Time"}}
    Reasons: {name: reason, in: query, description: Only these reasons. Repeat it for each., schema: {type: array, items: {type: string}}}
  responses:
    NoToken:
      description: The token is missing or wrong.
      content: &error {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    OtherSite: {description: A page of another site sent this to a service that has no token., content: *error}
    NoNetwork: {description: The settings have no such network., content: *error}
    NothingYet: {description: "There is no such network, or it has none yet; `error` says what it waits for.", content: *error}
    NoSensor: {description: "There is no such network, or it has not heard of that sensor.", content: *error}
    BadQuery: {description: A query parameter is unknown or wrong., content: *error}
    Ordered: {description: Kafka has the order., content: {application/json: {schema: {$ref: "#/components/schemas/Order"}}}}
    BadOrder: {description: "A field is unknown or wrong, or the request has a query.", content: *error}
    NoOrders: {description: "The service has no token, and either another site sent this or the process lacks the ingest role.", content: *error}
    NotNow: {description: The order does not fit how the network stands., content: *error}
    TooLarge: {description: The body is past the limit., content: *error}
    OtherEncoding: {description: Content-Encoding is neither gzip nor absent., content: *error}
    TryAgain:
      description: Kafka does not answer, or its history is still being read. Send the request again.
      headers:
        Retry-After: {description: Seconds to wait., schema: {type: integer}}
      content: *error

  schemas:
    Id: {type: string, minLength: 1, maxLength: 128, description: "A sensor's id, which is text even if it is all digits."}
    Ids: {type: array, items: {$ref: "#/components/schemas/Id"}}
    Time: {type: string, format: date-time}
    Status: {type: string, enum: [optimal, within-gap, time-limit]}
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string, description: One line that names the cause and the remedy.}
    Health:
      type: object
      required: [status]
      properties:
        status: {type: string, enum: [live, ready, not-ready]}
        parts: {type: object, additionalProperties: {type: string}}
    Reading:
      type: object
      required: [sensor, time, value]
      properties:
        network: {type: string, description: "If given, the network of the path."}
        sensor: {$ref: "#/components/schemas/Id"}
        time: {type: [string, number], description: "A date and time with its zone, or a count of seconds to nanoseconds since 1970."}
        value: {type: [number, string, "null"], description: "A number, which may be in quotes. Null is a missing reading."}
    Receipt:
      type: object
      required: [accepted, refused, refusals]
      properties:
        accepted: {type: integer}
        refused: {type: integer}
        skipped: {type: integer, description: "Entries whose value is null, or that `others: skip` passed over. Absent if none."}
        warning: {type: string, description: "Says that the time of arrival stood in for a field that looks like a time."}
        refusals:
          type: array
          description: The first 100.
          items:
            type: object
            required: [entry, reason, detail]
            properties:
              entry: {type: integer, description: "Its place in the batch, from 1."}
              reason: {type: string}
              detail: {type: string}
    Network:
      type: object
      required: [name, selected]
      properties:
        name: {type: string}
        time: {$ref: "#/components/schemas/Time"}
        status: {$ref: "#/components/schemas/Status"}
        gap: {type: number}
        selected: {$ref: "#/components/schemas/Ids"}
        waitingFor: {type: string, description: Present until the first selection.}
        warnings: {$ref: "#/components/schemas/Warnings"}
    NetworkStatus:
      type: object
      required: [version, network, warmUp, readings, outOfOrder, frames, rejected, sensors, warnings]
      properties:
        version: {type: integer}
        network: {type: string}
        time: {$ref: "#/components/schemas/Time", description: The end of the last closed frame.}
        warmUp: {type: number, minimum: 0, maximum: 1}
        waitingFor: {type: string, description: What must still happen before there is a covariance.}
        readings: {type: integer, description: "All that reached the estimator, the rejected included."}
        outOfOrder: {type: integer}
        frames: {type: integer}
        rejected: {type: object, description: Counts by reason., additionalProperties: {type: integer}}
        sensors: {$ref: "#/components/schemas/SensorHealths"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        alarms: {$ref: "#/components/schemas/Alarms", description: "Those that stand, if any do."}
    Alarms:
      type: array
      items:
        type: object
        description: The message of the alarms topic. Its network, sensor and `since` identify the alarm.
        required: [version, network, sensor, state, side, limit, since, basis, value, chance]
        properties:
          version: {type: integer}
          network: {type: string}
          sensor: {$ref: "#/components/schemas/Id", description: A sensor or a place.}
          state: {enum: [raised, cleared]}
          side: {enum: [above, below]}
          limit: {type: number}
          meanOver: {type: string, description: "The ISO duration of the running mean, if the limit is on one."}
          since: {$ref: "#/components/schemas/Time", description: The start of its first frame.}
          until: {$ref: "#/components/schemas/Time", description: The start of the frame that cleared it.}
          basis: {enum: [measured, inferred], description: Whether `value` rests on the sensor's own readings alone.}
          value: {type: number, description: The furthest past the limit so far. A measured value takes the place of any that was inferred.}
          chance: {type: number, description: The probability that the true value was past the limit then.}
    SensorState:
      type: string
      enum: [reporting, idle, silent, constant, new, paused, drifting]
      description: >-
        An `idle` sensor sleeps as it was told, a `silent` one has missed reports, a `constant` one is stuck,
        a `new` one has given too few readings, and a `drifting` one has moved against the others. Only `reporting` and `idle` sensors can be selected.
    SensorHealths:
      type: array
      items:
        type: object
        required: [sensor, state, frames]
        properties:
          sensor: {$ref: "#/components/schemas/Id"}
          state: {$ref: "#/components/schemas/SensorState"}
          frames: {type: integer}
          lastSeen: {$ref: "#/components/schemas/Time"}
          awakeUnder: {type: integer, description: "The number of the plan that called it, once it has been heard awake."}
          sleepless: {type: boolean, description: Present while it keeps reporting although it was told to sleep.}
          usage:
            type: object
            description: What it has spent. A covariance has this only where batteries or a rota need it.
            required: [reports]
            properties:
              reports: &reports {type: integer, description: "Those that came, and those that it owed in between."}
              duty: &duty {type: number, description: Its reports for each step since the settings last changed.}
              charge: &charge {type: number, description: "Its battery's, in percent."}
              capacity: {type: integer, description: The reports of a full battery.}
              changedAt: &changed {$ref: "#/components/schemas/Time", description: When the battery was last changed.}
          accuracy:
            type: object
            description: A target's root mean square errors, by its own readings at the surveys.
            properties:
              checks: {type: integer}
              error: {type: number, description: From the sensors that were on.}
              expected: {type: number, description: What the covariance implied for those.}
              withAll: {type: number, description: From all the other sensors.}
              alone: {type: number, description: From its own last survey alone.}
          drift:
            type: object
            description: Present while it is flagged for having moved against the others.
            required: [time, since, offset, checks]
            properties:
              time: {$ref: "#/components/schemas/Time", description: When it was flagged.}
              since: {$ref: "#/components/schemas/Time", description: When the drift seems to have begun.}
              offset: {type: number, description: How far above the expected value it typically reads.}
              gain: {type: number, description: "The slope of its readings on the expected values, if that is clearly not 1."}
              checks:
                type: array
                items:
                  type: object
                  properties: {time: {$ref: "#/components/schemas/Time"}, reading: {type: number}, expected: {type: number}}
          trial: &trial
            type: object
            description: How it would have fared under a plan that is only tried.
            required: [readings, taken]
            properties:
              readings: {type: integer}
              taken: {type: integer, description: Those that the plan would have asked for.}
              error: {type: number, description: The root mean square error of its estimates from those.}
              withAll: {type: number, description: "For a target, that from all the other sensors."}
    Order:
      type: object
      required: [version, network, kind, time, sensors]
      properties:
        version: {type: integer}
        network: {type: string}
        kind: {enum: [approve, wake, pause, resume, accept]}
        time: {$ref: "#/components/schemas/Time", description: When it was given.}
        sensors: {$ref: "#/components/schemas/Ids", description: A wake without any is for all.}
        from: {$ref: "#/components/schemas/Time"}
        until: {$ref: "#/components/schemas/Time"}
        proposal: {type: integer, description: The number of the change that was approved.}
    Plan:
      type: object
      required: [network, number, step, sensors]
      properties:
        network: {type: string}
        number: {type: integer, description: Rises by one with each plan.}
        from: {$ref: "#/components/schemas/Time", description: The first step in which a device could act on it.}
        step: {type: string, format: duration}
        surveyPeriod: {type: string, format: duration, description: Present when survey-every is set.}
        sensors:
          type: array
          items:
            type: object
            required: [sensor, "on", period, periodSeconds, nextReport, obeys, state, reports]
            properties:
              sensor: {$ref: "#/components/schemas/Id"}
              "on": {type: boolean}
              reason: {enum: [selected, handover, outage, stand-in, new, episode, operator, trial, survey], description: "Why it is on, or `survey` if it is off. `outage` is a sensor that still answers while most are silent, `stand-in` replaces a failed one until that is approved, `episode` is on while an alarm stands, and `operator` was woken. Absent before the first plan, when every sensor is on."}
              period: {type: string, format: duration}
              periodSeconds: {type: number}
              nextReport: {$ref: "#/components/schemas/Time"}
              awake: {type: boolean, description: "Whether a sensor that is on has been heard between surveys. Absent for the others, and without surveys."}
              obeys: {type: boolean, description: "False while it misses reports that it owes, or reports when told to sleep."}
              state: {$ref: "#/components/schemas/SensorState"}
              lastSeen: {$ref: "#/components/schemas/Time"}
              reports: *reports
              duty: *duty
              charge: *charge
              emptyAt: {$ref: "#/components/schemas/Time", description: When its battery is expected to be empty.}
              changedAt: *changed
              trial: *trial
              command:
                type: object
                description: The last command that its device was sent.
                properties:
                  time: {$ref: "#/components/schemas/Time"}
                  period: {type: string, format: duration}
                  inADay: {type: integer, description: Its commands in the last 24 hours.}
        steer: {enum: [auto, approve, "off"]}
        trial: {type: boolean, description: "Whether the plan is only tried. `savings` is then what it would have saved."}
        waiting:
          type: object
          description: The change that waits for approval.
          required: [number, since, selected, added, removed, failed]
          properties:
            number: {type: integer}
            since: {$ref: "#/components/schemas/Time"}
            selected: {$ref: "#/components/schemas/Ids"}
            added: {$ref: "#/components/schemas/Ids"}
            removed: {$ref: "#/components/schemas/Ids"}
            failed: {$ref: "#/components/schemas/Ids", description: The approved sensors that are out of service.}
        warnings: {$ref: "#/components/schemas/Warnings"}
        orders: {type: array, items: {$ref: "#/components/schemas/Order"}, description: "The latest 100, oldest first."}
        savings:
          type: object
          description: Since the settings last changed, against every sensor reporting at every step. Absent until sensors have slept.
          required: [reportsSaved, maxDuty, firstBatteryLasts]
          properties:
            reportsSaved: {type: number}
            maxDuty: {type: number}
            firstBatteryLasts: {type: number, description: How many times as long.}
            extraError: {type: number, description: The share by which the targets' errors are higher.}
    Snapshot:
      type: object
      required: [version, network, time, due, weight, sensors, mean, covariance, health]
      properties:
        version: {type: integer}
        network: {type: string}
        time: {$ref: "#/components/schemas/Time", description: The end of the last frame in it.}
        due: {$ref: "#/components/schemas/Time", description: The time of the latest scheduled snapshot.}
        weight: {type: number, description: "The frames behind it, each at its decayed weight."}
        sensors: {$ref: "#/components/schemas/Ids"}
        mean: {type: array, items: {type: number}}
        covariance: {type: string, contentEncoding: base64, description: "The lower triangle, row by row, as little-endian doubles."}
        health: {$ref: "#/components/schemas/SensorHealths"}
        transform:
          type: object
          description: Present when `mean` and `covariance` are those of transformed readings.
          required: [kind, scale]
          properties:
            kind: {type: string, enum: [sqrt, log, angle]}
            scale: {type: number, description: Readings well below it are hardly changed.}
        warnings: {$ref: "#/components/schemas/Warnings"}
        revision: {$ref: "#/components/schemas/Revision"}
        inDoubt: {$ref: "#/components/schemas/Ids", description: "While an alarm stands and `episode-select` is set, the sensors in the order in which to wake them."}
    SensorEstimate:
      type: object
      required: [sensor, value, std, low, high, relative]
      properties:
        sensor: {$ref: "#/components/schemas/Id"}
        value: {type: number}
        std: {type: number}
        low: {type: number, description: "The lower end of the 95% band, which need not be symmetric."}
        high: {type: number}
        observed: {type: number, description: "What the sensor reported, which the estimate did not use."}
        relative: {type: boolean, description: Whether `value` is a departure from a mean that nobody has measured.}
        chancePastLimit: {type: number, description: "With a limit, the probability that the value or its running mean is past it. This does use `observed`."}
    Estimate:
      type: object
      required: [version, network, time, sensors, targets]
      properties:
        version: {type: integer}
        network: {type: string}
        time: {$ref: "#/components/schemas/Time", description: The start of the frame.}
        sensors: {type: integer, description: How many sensors it rests on.}
        targets: {type: array, items: {$ref: "#/components/schemas/SensorEstimate"}}
        sleeping: {type: array, items: {$ref: "#/components/schemas/SensorEstimate"}, description: The other sensors that gave no usable reading.}
    Rejection:
      type: object
      required: [version, network, reason, detail]
      properties:
        version: {type: integer}
        network: {type: string}
        reason: {type: string}
        detail: {type: string}
        sensor: {$ref: "#/components/schemas/Id"}
        time: {$ref: "#/components/schemas/Time"}
        value: {type: number}
        input: {type: string, description: "The first 4,096 characters of what could not be read."}
        entries: {type: integer, description: "On the first rejection of a request, how many of its entries were refused."}
    Sensor:
      type: object
      required: [version, network, sensor, "on", nextReport, period, periodSeconds, phaseSeconds]
      properties:
        version: {type: integer}
        network: {type: string}
        sensor: {$ref: "#/components/schemas/Id"}
        "on": {type: boolean, description: "Whether the plan keeps it on, as it also does during a handover. All are on until the first plan."}
        nextReport: {$ref: "#/components/schemas/Time"}
        period: {type: string, format: duration}
        periodSeconds: {type: number}
        phaseSeconds: {type: number, description: It reports at each Unix time that leaves this when divided by the period.}
        validUntil: {$ref: "#/components/schemas/Time", description: A device that has heard nothing newer by then should report at every step.}
        validUntilSeconds: {type: integer, description: The same as a Unix time.}
        state: {$ref: "#/components/schemas/SensorState"}
        lastSeen: {$ref: "#/components/schemas/Time"}
        estimate:
          description: Present for a target, and for a sensor that did not report in the latest frame.
          $ref: "#/components/schemas/SensorEstimate"
          required: [time]
          properties: {time: {$ref: "#/components/schemas/Time"}}
    Reset:
      type: object
      required: [version, network, notice]
      properties:
        version: {type: integer}
        network: {type: string}
        notice: {const: reset}
        sensor: {$ref: "#/components/schemas/Id"}
    BatteryNotice:
      type: object
      required: [version, network, notice, sensor, charge]
      properties:
        version: {type: integer}
        network: {type: string}
        notice: {const: battery}
        sensor: {$ref: "#/components/schemas/Id"}
        charge: {type: number}
    WhatIf:
      type: object
      description: >-
        Each field replaces the network's setting of that name, and null takes it back to its default. The network's own
        `max-changes` and `switch-margin` do not apply.
      additionalProperties: false
      properties:
        select: {type: integer, minimum: 0}
        targets: &ids {type: [array, "null"], items: {$ref: "#/components/schemas/Id"}}
        candidates: *ids
        require: *ids
        exclude: *ids
        budget: {type: [number, "null"]}
        group-limit: {type: [array, "null"], items: {type: string, examples: [north=1..3]}}
        min-distance: {type: [string, "null"], examples: [800m]}
        max-duty: {type: [number, string, "null"], examples: [0.4, 1/3]}
        last-until: {type: [string, "null"], examples: ["2030-06-01"]}
        max-error: {type: [number, "null"]}
        max-changes: {type: [integer, "null"]}
        switch-margin: {type: [number, "null"]}
        gap: {type: [number, "null"]}
        time-limit: {type: [string, "null"], description: At most 10s., examples: [2s]}
    Selection:
      type: object
      required: [version, network, time, selected, objective, upperBound, gap, status, added, removed, targets]
      properties:
        version: {type: integer}
        network: {type: string}
        time: {$ref: "#/components/schemas/Time", description: The event time of the covariance that was solved.}
        selected: {$ref: "#/components/schemas/Ids"}
        objective: {type: number, description: "With targets, twice the mutual information in nats."}
        upperBound: {type: number, description: "No allowed subset has a higher objective. With a rota, both are means over time."}
        gap: {type: number, description: upperBound less objective.}
        warnings: {$ref: "#/components/schemas/Warnings", description: Those that stood when it was made. The notes end with their messages.}
        revision: {$ref: "#/components/schemas/Revision"}
        status: {$ref: "#/components/schemas/Status"}
        nodes: {type: integer}
        seconds: {type: number}
        added: {$ref: "#/components/schemas/Ids"}
        removed: {$ref: "#/components/schemas/Ids"}
        stations:
          type: object
          description: With together, each station that is on and its working sensors. added, removed and explanations then name stations.
          additionalProperties: {$ref: "#/components/schemas/Ids"}
        since:
          type: object
          description: From when each selected sensor has been on without a break.
          additionalProperties: {$ref: "#/components/schemas/Time"}
        targets:
          type: array
          items:
            type: object
            required: [sensor, stdBefore, stdAfter]
            properties:
              sensor: {$ref: "#/components/schemas/Id"}
              stdBefore: {type: number}
              stdAfter: {type: number}
              lastSeen: {$ref: "#/components/schemas/Time", description: "Absent for a place, and if it is known only from the prior."}
              position:
                type: object
                description: Present for a place. It has latitude and longitude, or x and y.
                additionalProperties: {type: number}
        leftOut:
          type: array
          description: The sensors other than the targets that were not candidates.
          items:
            type: object
            required: [sensor, reason]
            properties:
              sensor: {$ref: "#/components/schemas/Id"}
              reason: {type: string, enum: [silent, constant, new, paused, drifting, excluded]}
        explanations:
          type: array
          items:
            type: object
            required: [sensor, loss]
            properties:
              sensor: {$ref: "#/components/schemas/Id"}
              loss: {type: number, description: How far the objective falls without it.}
              standIn: {$ref: "#/components/schemas/Id"}
              lossWithStandIn: {type: number}
        schedule:
          type: object
          description: Present with survey-every and `steer` at auto. It knows no handovers, so steer devices by the plan.
          properties:
            step: {type: string, format: duration}
            surveyPeriod: {type: string, format: duration}
            nextReport: {type: object, additionalProperties: {$ref: "#/components/schemas/Time"}}
        notes: {type: array, items: {type: string}, description: Whatever could not be done as asked.}
        settings: {type: string, description: A fingerprint of the settings that it was chosen under.}
        rota:
          type: array
          description: With max-duty or last-until, the teams that take turns, the largest share first.
          items:
            type: object
            required: [selected, share, objective]
            properties:
              selected: {$ref: "#/components/schemas/Ids"}
              share: {type: number}
              objective: {type: number}
        accounts:
          type: object
          description: With a rota, each candidate's allowance.
          additionalProperties:
            type: object
            required: [duty, ahead]
            properties:
              duty: {type: number, description: The share of the steps in which it is meant to report from now on.}
              ahead: {type: number, description: The reports by which it is ahead of its allowance.}
              reports: {type: integer}
        firstEmpty:
          type: object
          description: The battery that is expected to run out first.
          required: [sensor, charge, duty, emptyAt]
          properties:
            sensor: {$ref: "#/components/schemas/Id"}
            charge: *charge
            duty: {type: number}
            emptyAt: {$ref: "#/components/schemas/Time"}
            lastUntil: {$ref: "#/components/schemas/Time"}
        goal:
          type: object
          description: With max-error, the number of sensors that it calls for, and the target that is nearest to its limit.
          required: [select, since, target, error, maxError]
          properties:
            select: {type: integer}
            since: {$ref: "#/components/schemas/Time"}
            target: {$ref: "#/components/schemas/Id"}
            error: {type: number}
            maxError: {type: number}
    Warnings:
      type: array
      description: Signs that the network is losing data, or does not do as it was asked.
      items:
        type: object
        required: [kind, message]
        properties:
          kind: {enum: [dropping, stalled, silent-target, clocks, missed-reports, not-sleeping, outage, gap, unknown-sensor, directions, error-code, drift, old-episode, unsolvable, set-aside, battery, max-duty, max-error, approval]}
          message: {type: string}
    Revision:
      type: object
      description: Tells apart snapshots or selections of one time. Both parts only rise, unless the estimator loses its state.
      properties:
        epoch: {type: integer, description: "Rises when the network's time goes back, after a reset or a wrong date."}
        number: {type: integer, description: Rises when late readings have changed a snapshot that was already sent.}
