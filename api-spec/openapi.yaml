openapi: 3.1.0
info:
  title: Hoist
  version: "1"
  description: |
    Upload a model, create a session, send it ticks, and get a posterior for each.
    The WebSockets are described in asyncapi.yaml, which uses the schemas here.
    Later releases may add fields to responses and codes to errors.
servers:
  - url: /
security:
  - {}
  - token: []
tags:
  - name: models
  - name: sessions
  - name: ticks
  - name: series
    description: |
      Work on a whole series, which stores nothing and ends if the client closes the connection. With
      `Accept: application/x-ndjson` the answer is lines of JSON: progress, and last the result or an error.
  - name: operations
paths:
  /v1/models:
    get:
      operationId: listModels
      tags: [models]
      summary: List the models
      responses:
        "200":
          description: The models, in the order of their names.
          content:
            application/json:
              schema:
                type: object
                required: [models]
                properties:
                  models:
                    type: array
                    items:
                      type: object
                      required: [name, origin]
                      properties:
                        name: {$ref: "#/components/schemas/Name"}
                        origin: {$ref: "#/components/schemas/Origin"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/models/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    get:
      operationId: getModel
      tags: [models]
      summary: Read a model's source, signature and plan
      parameters:
        - {name: entry, in: query, description: The proba to describe. The default is the last., schema: {type: string}}
        - {name: method, in: query, description: The method to plan for., schema: {$ref: "#/components/schemas/Method"}}
        - {name: fallback, in: query, description: The fallback to plan for., schema: {$ref: "#/components/schemas/Fallback"}}
      responses:
        "200": {$ref: "#/components/responses/Model"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putModel
      tags: [models]
      summary: Upload a model
      description: |
        The status is 201 for a new name and 200 for a known one. Running sessions keep the source that they began
        with. A source that does not compile gets 422 with `diagnostics`, and changes nothing.
      requestBody:
        required: true
        content:
          text/plain:
            schema: {type: string}
            example: |
              let proba walk y = x where
                rec x = sample (gaussian ((0. -> pre x), 1.))
                and () = observe (gaussian (x, 1.), y)
      responses:
        "200": {$ref: "#/components/responses/Model"}
        "201": {$ref: "#/components/responses/Model"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteModel
      tags: [models]
      summary: Delete an uploaded model
      description: Its sessions go on. A bundled model, or one from the models folder, gets `read_only`.
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/models/{name}/read:
    parameters:
      - {name: name, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    post:
      operationId: readTicks
      tags: [models]
      summary: Turn a CSV or JSON Lines file into ticks for a model
      description: |
        The reader and its options are those of `hoist run`. Nothing is stored or applied. A file that cannot be read
        whole gets `bad_input`, with the line and the cause in the message.
      parameters:
        - {name: entry, in: query, description: The proba whose inputs to read. The default is the last., schema: {type: string}}
        - $ref: "#/components/parameters/Map"
        - $ref: "#/components/parameters/Tag"
        - $ref: "#/components/parameters/Dt"
        - $ref: "#/components/parameters/Decimal"
      requestBody:
        required: true
        content:
          text/plain:
            schema: {type: string}
            example: |
              year,flow
              1871,1120
      responses:
        "200":
          description: The ticks, ready to send to a session.
          content:
            application/json:
              schema:
                type: object
                required: [ticks, lines, notices]
                properties:
                  ticks: {type: array, items: {$ref: "#/components/schemas/Tick"}}
                  lines: {type: array, description: The line of the file on which each tick ends., items: {type: integer}}
                  notices: {type: array, description: What the reader skipped or assumed., items: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/models/{name}/fit:
    parameters:
      - {name: name, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    post:
      operationId: fitSeries
      tags: [series]
      summary: Find the constants under which a series is most likely
      description: |
        A search that did not converge is no error: the status is 200, `converged` is false, and `notes` says why.
      parameters:
        - {name: fit, in: query, explode: false, description: As in the body., schema: {type: array, items: {type: string}}}
        - $ref: "#/components/parameters/SeriesSettings"
        - $ref: "#/components/parameters/Map"
        - $ref: "#/components/parameters/Tag"
        - $ref: "#/components/parameters/Dt"
        - $ref: "#/components/parameters/Decimal"
      requestBody: {$ref: "#/components/requestBodies/Series"}
      responses:
        "200":
          description: The fit.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Fit"
                properties:
                  notices: {$ref: "#/components/schemas/Notices"}
            application/x-ndjson:
              schema:
                description: One line.
                oneOf:
                  - $ref: "#/components/schemas/Progress"
                  - $ref: "#/components/schemas/Fit"
                    required: [type]
                    properties:
                      type: {const: fit}
                      notices: {$ref: "#/components/schemas/Notices"}
                  - $ref: "#/components/schemas/Error"
        default: {$ref: "#/components/responses/Problem"}
  /v1/models/{name}/smooth:
    parameters:
      - {name: name, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    post:
      operationId: smoothSeries
      tags: [series]
      summary: Give each step's posterior given the whole series
      description: |
        The posteriors are sent as fast as the client takes them. A fault among them ends lines with an error, and breaks
        off a single JSON value by closing the connection.
      parameters:
        - $ref: "#/components/parameters/SeriesSettings"
        - $ref: "#/components/parameters/Map"
        - $ref: "#/components/parameters/Tag"
        - $ref: "#/components/parameters/Dt"
        - $ref: "#/components/parameters/Decimal"
      requestBody: {$ref: "#/components/requestBodies/Series"}
      responses:
        "200":
          description: A posterior for each tick, with the log likelihood and the predictions that the filter gave.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SmoothedTotals"
                required: [posteriors]
                properties:
                  posteriors: {type: array, items: {$ref: "#/components/schemas/Posterior"}}
                  notices: {$ref: "#/components/schemas/Notices"}
            application/x-ndjson:
              schema:
                description: One line.
                oneOf:
                  - $ref: "#/components/schemas/Progress"
                  - $ref: "#/components/schemas/Posterior"
                  - $ref: "#/components/schemas/SmoothedTotals"
                    required: [type]
                    properties:
                      type: {const: smoothed}
                      notices: {$ref: "#/components/schemas/Notices"}
                  - $ref: "#/components/schemas/Error"
        default: {$ref: "#/components/responses/Problem"}
  /v1/models/{name}/assess:
    parameters:
      - {name: name, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    post:
      operationId: assessSeries
      tags: [series]
      summary: Judge how well a model predicts a series
      description: |
        A model that does not fit is no error: the status is 200, and `findings` says what to change.
      parameters:
        - $ref: "#/components/parameters/SeriesSettings"
        - $ref: "#/components/parameters/Map"
        - $ref: "#/components/parameters/Tag"
        - $ref: "#/components/parameters/Dt"
        - $ref: "#/components/parameters/Decimal"
      requestBody: {$ref: "#/components/requestBodies/Series"}
      responses:
        "200":
          description: The verdict.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Assessment"
                properties:
                  notices: {$ref: "#/components/schemas/Notices"}
            application/x-ndjson:
              schema:
                description: One line.
                oneOf:
                  - $ref: "#/components/schemas/Progress"
                  - $ref: "#/components/schemas/Assessment"
                    required: [type]
                    properties:
                      type: {const: verdict}
                      notices: {$ref: "#/components/schemas/Notices"}
                  - $ref: "#/components/schemas/Error"
        default: {$ref: "#/components/responses/Problem"}
  /v1/check:
    post:
      operationId: checkModel
      tags: [models]
      summary: Compile a source without storing it
      description: A source that does not compile gets 422 with `diagnostics`.
      parameters:
        - {name: entry, in: query, description: The proba to describe. The default is the last., schema: {type: string}}
        - {name: method, in: query, description: The method to plan for., schema: {$ref: "#/components/schemas/Method"}}
        - {name: fallback, in: query, description: The fallback to plan for., schema: {$ref: "#/components/schemas/Fallback"}}
      requestBody:
        required: true
        content:
          text/plain:
            schema: {type: string}
            example: let proba noise () = sample (gaussian (0., 1.))
      responses:
        "200":
          description: The signature and the plan.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Signature"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions:
    post:
      operationId: createSession
      tags: [sessions]
      summary: Create a session
      description: An id that is taken gets 409 with `session_exists`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Settings"
              required: [model]
              unevaluatedProperties: false
            example: {model: nile, id: river}
      responses:
        "201": {$ref: "#/components/responses/NewSession"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: listSessions
      tags: [sessions]
      summary: List the sessions, in the order of their ids
      parameters:
        - {name: after, in: query, description: The `next` of the page before., schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [sessions, next]
                properties:
                  sessions: {type: array, items: {$ref: "#/components/schemas/SessionSummary"}}
                  next: {type: [string, "null"], description: Null on the last page.}
                  damaged:
                    type: array
                    description: The sessions of this page whose stored settings cannot be read. Absent if there are none.
                    items:
                      type: object
                      required: [id, message]
                      properties:
                        id: {type: string}
                        message: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}:
    parameters: [{$ref: "#/components/parameters/Id"}]
    get:
      operationId: getSession
      tags: [sessions]
      summary: Read a session
      description: It answers from what is committed, without waiting for the session's ticks.
      responses:
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteSession
      tags: [sessions]
      summary: Delete a session
      description: Its ticks and forecasts, running or queued, get `cancelled`. A damaged session can be deleted too.
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/reset:
    parameters: [{$ref: "#/components/parameters/Id"}]
    post:
      operationId: resetSession
      tags: [sessions]
      summary: Go back to step 0, with the same settings and seed, in the next epoch
      description: |
        Its ticks and forecasts, running or queued, get `cancelled`. A session with a damaged snapshot can be reset too.
      responses:
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/ticks:
    parameters: [{$ref: "#/components/parameters/Id"}]
    post:
      operationId: postTicks
      tags: [ticks]
      summary: Apply a tick, or an array of ticks
      description: |
        A lone tick that fails gets a problem. In an array each tick succeeds or fails alone, and the status is 200.
        A tick that computes for longer than the limit tick_seconds gets `limit_exceeded`, and changes nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Ticks"}
            example: {inputs: {flow: 1120}}
      responses:
        "200":
          description: A posterior for a lone tick, and an array of replies for an array.
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Posterior"
                  - $ref: "#/components/schemas/Replies"
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/forecast:
    parameters: [{$ref: "#/components/parameters/Id"}]
    post:
      operationId: forecast
      tags: [ticks]
      summary: Predict the outputs and the readings of the next steps, changing nothing
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                steps: {type: integer, minimum: 1, description: May be left out if `inputs` is an array.}
                inputs:
                  description: The inputs that the model needs, for every step alike or for each.
                  oneOf:
                    - $ref: "#/components/schemas/Inputs"
                    - {type: array, items: {$ref: "#/components/schemas/Inputs"}}
            example: {steps: 10}
      responses:
        "200":
          description: One prediction for each step.
          content:
            application/json:
              schema:
                type: object
                required: [forecast]
                properties:
                  forecast:
                    type: array
                    items:
                      type: object
                      required: [step, exact, outputs, observations]
                      properties:
                        step: {type: integer, minimum: 1}
                        exact: {type: boolean, description: Whether no random draw went into this step.}
                        outputs: {$ref: "#/components/schemas/Summaries"}
                        observations: {$ref: "#/components/schemas/Summaries"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/state:
    parameters: [{$ref: "#/components/parameters/Id"}]
    get:
      operationId: getState
      tags: [sessions]
      summary: Read the heaviest particle's symbolic state
      responses:
        "200":
          description: The random variables that are still symbolic.
          content:
            application/json:
              schema:
                type: object
                required: [step, variables]
                properties:
                  step: {type: integer, minimum: 0}
                  variables:
                    type: array
                    items:
                      type: object
                      required: [name, line, distribution, parents]
                      properties:
                        name: {type: string}
                        line: {type: integer}
                        distribution: {type: string, description: "Its law given its parents, in the language's notation."}
                        parents: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/model:
    parameters: [{$ref: "#/components/parameters/Id"}]
    get:
      operationId: getSessionModel
      tags: [sessions]
      summary: Read the model that the session began with, and the plan under the session's settings
      responses:
        "200": {$ref: "#/components/responses/Model"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/snapshot:
    parameters: [{$ref: "#/components/parameters/Id"}]
    get:
      operationId: exportSession
      tags: [sessions]
      summary: Export the session, with its model and its random state
      responses:
        "200":
          description: The snapshot.
          content:
            application/octet-stream: {}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: restoreSession
      tags: [sessions]
      summary: Restore a snapshot under this id
      description: |
        Under a new id the session keeps its epoch. Over an existing session the epoch becomes one more than the
        greater of the two. A damaged snapshot gets `bad_snapshot`, and changes nothing.
      requestBody:
        required: true
        content:
          application/octet-stream: {}
      responses:
        "200": {$ref: "#/components/responses/Session"}
        "201": {$ref: "#/components/responses/NewSession"}
        default: {$ref: "#/components/responses/Problem"}
  /metrics:
    get:
      operationId: metrics
      tags: [operations]
      summary: Metrics for Prometheus
      responses:
        "200":
          description: Prometheus's text format.
          content:
            text/plain: {}
        default: {$ref: "#/components/responses/Problem"}
  /healthz:
    get:
      operationId: health
      tags: [operations]
      summary: Whether the process is alive
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}
  /readyz:
    get:
      operationId: readiness
      tags: [operations]
      summary: Whether the server can take ticks
      description: The status is 503 while the server is stopping or its store is in trouble. The message has the cause.
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: The server's HOIST_TOKEN, if it has one.
  parameters:
    Id: {name: id, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    Map:
      name: map
      in: query
      description: "`INPUT=COLUMN` reads an input from a file's column of another name, and `INPUT=` says that it has none."
      schema: {type: array, items: {type: string}}
    Tag: {name: tag, in: query, description: The column of a file that becomes each tick's tag., schema: {type: string}}
    Dt: {name: dt, in: query, description: The column of times whose differences feed the input dt., schema: {type: string}}
    Decimal: {name: decimal, in: query, description: The default is to learn it from the file., schema: {enum: [point, comma]}}
    SeriesSettings:
      name: settings
      in: query
      description: |
        Each of the body's settings can be a parameter of its own instead, as in `?method=pf&particles=100`. `params` is
        JSON, and `quantiles` is numbers parted by commas.
      style: form
      explode: true
      schema: {type: object, additionalProperties: {type: string}}
      example: {}
  requestBodies:
    Series:
      required: true
      description: Ticks with settings, an array of ticks, or a CSV or JSON Lines file. The content decides, not its type.
      content:
        application/json:
          schema:
            oneOf:
              - $ref: "#/components/schemas/SeriesRequest"
              - {type: array, minItems: 1, items: {$ref: "#/components/schemas/Tick"}}
          example: {ticks: [{inputs: {flow: 1120}}, {inputs: {flow: 1160}}, {inputs: {flow: 963}}]}
        text/plain:
          schema: {type: string}
          example: |
            flow
            1120
            1160
            963
  responses:
    Problem:
      description: An error, as RFC 9457 describes.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Model:
      description: The model.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Model"}
    Session:
      description: The session.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Session"}
    NewSession:
      description: The new session.
      headers:
        Location: {required: true, schema: {type: string}}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Session"}
    Status:
      description: All is well.
      content:
        application/json:
          schema:
            type: object
            required: [status]
            properties:
              status: {enum: [ok, ready]}
  schemas:
    Name:
      type: string
      pattern: "^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$"
    Origin:
      enum: [bundled, folder, uploaded]
    Method:
      enum: [ssi, ds, pf]
      default: ssi
    Fallback:
      description: >-
        What to do where no exact rule applies: a sum of Gaussians that splits and merges, one Gaussian with matched
        moments, or a random draw. The default is auto for the method ssi. The other methods take only draw.
      enum: [auto, moments, draw]
    Verdict:
      enum: [exact, drawn, may_be_drawn, unknown]
    Model:
      $ref: "#/components/schemas/Signature"
      required: [name, source]
      properties:
        name: {$ref: "#/components/schemas/Name"}
        origin: {$ref: "#/components/schemas/Origin"}
        source: {type: string}
    Signature:
      type: object
      required: [entry, inputs, outputs, parameters, plan]
      properties:
        entry: {type: string}
        inputs:
          type: array
          items:
            type: object
            required: [name, type, signal]
            properties:
              name: {type: string}
              type: {type: string, examples: [float, "float[3]", "(int, bool)"]}
              signal: {type: boolean}
        outputs:
          type: array
          items:
            type: object
            required: [name, type]
            properties:
              name: {type: string}
              type: {type: string}
        parameters:
          type: array
          items:
            type: object
            required: [name, type, value]
            properties:
              name: {type: string}
              type: {type: string}
              value: {}
        plan:
          type: object
          required: [method, fallback, verdict, state_bound, variables]
          properties:
            method: {$ref: "#/components/schemas/Method"}
            fallback: {$ref: "#/components/schemas/Fallback"}
            verdict: {$ref: "#/components/schemas/Verdict"}
            state_bound: {type: [integer, "null"], description: "The most random variables that a particle holds, if that is known."}
            variables:
              type: array
              items:
                type: object
                required: [name, line, verdict, reason]
                properties:
                  name: {type: string}
                  line: {type: integer}
                  verdict: {$ref: "#/components/schemas/Verdict"}
                  reason: {type: [string, "null"]}
    Settings:
      type: object
      properties:
        model: {$ref: "#/components/schemas/Name"}
        id: {$ref: "#/components/schemas/Name", description: The default is a random UUID.}
        entry: {type: string, description: The default is the last proba.}
        params: {type: object, additionalProperties: true, description: Values for the model's constants.}
        method: {$ref: "#/components/schemas/Method"}
        fallback: {$ref: "#/components/schemas/Fallback"}
        particles: {type: integer, minimum: 1, default: 1000}
        seed: {type: integer, format: int64, description: The default is a random one below 2^53.}
        resample_threshold: {type: number, minimum: 0, maximum: 1, default: 0.5}
        quantiles: {type: array, maxItems: 100, items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}}
        covariance: {type: boolean, default: false}
        predictions: {type: boolean, default: false, description: Give `predicted` in each posterior.}
        require_exact: {type: boolean, default: false}
        durable: {type: boolean, default: true}
        idle_ttl_seconds:
          type: [integer, "null"]
          minimum: 1
          description: The session is deleted after this long without an applied tick. The default is never.
    SessionSummary:
      $ref: "#/components/schemas/Settings"
      required:
        [id, model, entry, params, method, fallback, particles, seed, resample_threshold, quantiles, covariance,
         predictions, require_exact, durable, idle_ttl_seconds, epoch, step, total_log_likelihood]
      properties:
        epoch: {type: integer, minimum: 1}
        step: {type: integer, minimum: 0}
        total_log_likelihood: {$ref: "#/components/schemas/Moment"}
    Session:
      $ref: "#/components/schemas/SessionSummary"
      required: [last, sampled]
      properties:
        last:
          oneOf: [{$ref: "#/components/schemas/Posterior"}, {type: "null"}]
        sampled:
          type: array
          description: Each variable that has been drawn, enumerated or approximated.
          items:
            type: object
            required: [name, line, reason]
            properties:
              name: {type: string}
              line: {type: integer}
              reason: {type: string}
    Inputs:
      type: object
      additionalProperties: true
      description: Null or an absent key is a missing input. A key that is not an input is an error.
    Tick:
      type: object
      required: [inputs]
      additionalProperties: false
      properties:
        inputs: {$ref: "#/components/schemas/Inputs"}
        step: {type: integer, minimum: 1, description: Makes the tick safe to send again.}
        epoch: {type: integer, minimum: 1}
        tag: {description: Any small value. It is echoed.}
        session: {$ref: "#/components/schemas/Name", description: Required on /v1/stream. It is echoed.}
    Ticks:
      oneOf:
        - $ref: "#/components/schemas/Tick"
        - {type: array, items: {$ref: "#/components/schemas/Tick"}}
    Replies:
      type: array
      items:
        oneOf:
          - $ref: "#/components/schemas/Posterior"
          - $ref: "#/components/schemas/Error"
    Posterior:
      type: object
      required: [type, step, exact, log_likelihood, outputs]
      properties:
        type: {const: posterior}
        step: {type: integer, minimum: 1}
        exact: {type: boolean, description: No random draw went into this reply.}
        log_likelihood: {type: number, description: The log predictive density of this tick's observations.}
        ess: {type: number, minimum: 0, description: "The effective sample size, once the state has been drawn from."}
        outputs: {$ref: "#/components/schemas/Summaries"}
        covariance:
          type: object
          required: [names, matrix]
          properties:
            names: {type: array, items: {type: string}}
            matrix: {type: array, items: {$ref: "#/components/schemas/Moments"}}
        predicted:
          type: object
          description: With the setting predictions, by input. An observed formula is named by its line, as in "line 5".
          additionalProperties: {$ref: "#/components/schemas/Prediction"}
        warnings:
          type: array
          items:
            type: object
            required: [code, message]
            properties:
              code: {type: string, examples: [misfit, low_ess, collapsed, fault, limited_lag]}
              message: {type: string}
        tag: {}
        session: {type: string}
        replayed: {const: true, description: The step was applied before.}
    Prediction:
      anyOf:
        - title: A number, or a bool as 0 or 1
          type: object
          required: [mean, variance, z]
          properties:
            mean: {$ref: "#/components/schemas/Moment"}
            variance: {$ref: "#/components/schemas/Variance"}
            z: {type: [number, "null"], description: "(reading - mean) / sqrt(variance); null for a missing reading."}
        - title: Several numbers
          type: object
          required: [mean, variance, z]
          properties:
            mean: {$ref: "#/components/schemas/Moments"}
            variance: {type: array, items: {$ref: "#/components/schemas/Variance"}}
            z: {$ref: "#/components/schemas/Moments"}
        - title: A nested array, with null for an item that is not observed
          type: array
          items:
            anyOf: [{$ref: "#/components/schemas/Prediction"}, {type: "null"}]
        - title: A record
          type: object
          additionalProperties: {$ref: "#/components/schemas/Prediction"}
    SeriesRequest:
      type: object
      required: [ticks]
      additionalProperties: false
      properties:
        ticks: {type: array, minItems: 1, items: {$ref: "#/components/schemas/Tick"}}
        fit:
          type: array
          minItems: 1
          items: {type: string}
          description: >-
            Only for a fit: the constants to fit. The default is every float constant that the likelihood depends on, but
            for those that only set the first step's prior.
        seed: {type: integer, format: int64, default: 0}
        entry: {$ref: "#/components/schemas/Settings/properties/entry"}
        params: {$ref: "#/components/schemas/Settings/properties/params"}
        method: {$ref: "#/components/schemas/Settings/properties/method"}
        fallback: {$ref: "#/components/schemas/Settings/properties/fallback"}
        particles: {$ref: "#/components/schemas/Settings/properties/particles"}
        resample_threshold: {$ref: "#/components/schemas/Settings/properties/resample_threshold"}
        quantiles: {$ref: "#/components/schemas/Settings/properties/quantiles"}
        covariance: {$ref: "#/components/schemas/Settings/properties/covariance"}
        predictions: {$ref: "#/components/schemas/Settings/properties/predictions"}
        require_exact: {$ref: "#/components/schemas/Settings/properties/require_exact"}
    Progress:
      type: object
      required: [type, stage, done]
      properties:
        type: {const: progress}
        stage: {type: string, examples: [fitting, filtering, smoothing, assessing]}
        done: {type: number, minimum: 0, maximum: 1, description: The share of this stage. For a fit it is a guess.}
        passes: {type: integer, description: How often a fit has run over the series.}
        log_likelihood: {type: [number, "null"], description: The best that a fit has found so far.}
    Notices:
      type: array
      description: What the reader of a file skipped or assumed. Absent if there is nothing.
      items: {type: string}
    Fit:
      type: object
      required:
        [params, standard_errors, log_likelihood, initial_log_likelihood, aic, bic, converged, likelihood, passes, notes,
         verdict, source]
      properties:
        params: {type: object, additionalProperties: true, description: "The fitted values, as the setting params takes them."}
        standard_errors: {type: object, additionalProperties: true, description: "In the shape of params, with null where there is none."}
        log_likelihood: {type: number}
        initial_log_likelihood: {type: [number, "null"], description: Null if the filter fails at the starting values.}
        aic: {type: number}
        bic: {type: number}
        converged: {type: boolean}
        likelihood: {type: string, examples: [exact, moments, particles], description: How the likelihood was computed.}
        passes: {type: integer, minimum: 1}
        notes:
          type: array
          items:
            type: object
            required: [code, names, message]
            properties:
              code: {type: string, examples: [not_converged, at_bound, not_identified, correlated, several_optima, narrow_prior, approximate, held]}
              names: {type: array, items: {type: string}}
              message: {type: string}
        verdict:
          description: On the model with the fitted values.
          oneOf: [{$ref: "#/components/schemas/Assessment"}, {type: "null"}]
        source: {type: string, description: The model with the fitted values.}
    SmoothedTotals:
      type: object
      required: [steps, log_likelihood]
      properties:
        steps: {type: integer, minimum: 1}
        log_likelihood: {$ref: "#/components/schemas/Moment"}
    Assessment:
      type: object
      required: [status, summary, steps, gaps, log_likelihood, readings, in_band, coverage, residuals, findings]
      properties:
        status: {enum: [ok, misfit, too_few]}
        summary: {type: string}
        steps: {type: integer, minimum: 1}
        gaps: {type: integer, minimum: 0, description: Steps with no reading.}
        log_likelihood: {$ref: "#/components/schemas/Moment"}
        readings: {type: integer, minimum: 0, description: "Those that were judged, which leaves out the first few after a wide prior."}
        in_band: {type: integer, minimum: 0, description: Those of them that lay in the central 90% of their prediction.}
        coverage: {type: [number, "null"], description: Their share.}
        residuals:
          type: array
          description: For each number that the model observes, on a standard normal scale.
          items:
            type: object
            required: [name, readings, missing, in_band, mean, size, correlation]
            properties:
              name: {type: string}
              readings: {type: integer, minimum: 0}
              missing: {type: integer, minimum: 0}
              in_band: {type: integer, minimum: 0}
              mean: {$ref: "#/components/schemas/Moment"}
              size: {type: [number, "null"], description: The root mean square.}
              correlation: {type: [number, "null"], description: That of each residual with the next.}
        findings:
          type: array
          items:
            type: object
            required: [code, name, message]
            properties:
              code: {type: string, examples: [too_large, too_small, biased, correlated, cycle, outliers, bad_start]}
              name: {type: string}
              message: {type: string}
    Moment:
      type: [number, "null"]
      description: Null if it does not exist.
    Moments:
      type: array
      items: {$ref: "#/components/schemas/Moment"}
    Variance:
      type: [number, "null"]
      minimum: 0
    Probabilities:
      type: object
      additionalProperties: {type: [number, "null"], minimum: 0, description: Null if every draw for it met a fault.}
    Summaries:
      type: object
      additionalProperties: {$ref: "#/components/schemas/Summary"}
    Summary:
      anyOf:
        - title: A float or an int
          type: object
          required: [mean, variance]
          properties:
            mean: {$ref: "#/components/schemas/Moment"}
            variance: {$ref: "#/components/schemas/Variance"}
            quantiles: {$ref: "#/components/schemas/Moments"}
            probs: {$ref: "#/components/schemas/Probabilities", description: For an int with at most 64 values.}
        - title: A bool
          type: object
          required: [p]
          properties:
            p: {type: [number, "null"], minimum: 0, maximum: 1, description: Null if every draw for it met a fault.}
        - title: An enumeration
          type: object
          required: [probs]
          properties:
            probs: {$ref: "#/components/schemas/Probabilities"}
        - title: A vector
          type: object
          required: [mean, variance]
          properties:
            mean: {$ref: "#/components/schemas/Moments"}
            variance: {type: array, items: {$ref: "#/components/schemas/Variance"}}
            quantiles: {type: array, description: One array for each component., items: {$ref: "#/components/schemas/Moments"}}
        - title: A list, with the items of the heaviest particle
          type: object
          required: [length, items]
          properties:
            length: {$ref: "#/components/schemas/Summary"}
            items: {type: array, items: {$ref: "#/components/schemas/Summary"}}
        - title: A tuple or another array
          type: array
          items: {$ref: "#/components/schemas/Summary"}
        - title: A record
          $ref: "#/components/schemas/Summaries"
    Fault:
      type: object
      required: [code, message]
      properties:
        code:
          type: string
          examples:
            [bad_json, bad_request, unauthorized, forbidden, not_found, unknown_model, unknown_session,
             method_not_allowed, session_exists, read_only, step_conflict, stale_step, step_gap, wrong_epoch, cancelled,
             bad_model, bad_option, unknown_input, bad_input, missing_input, bad_parameter, impossible_observation,
             would_sample, limit_exceeded, bad_snapshot, internal, store_failed, unavailable]
        message: {type: string}
        next_step: {type: integer, minimum: 1, description: "The step that the session expects, if the tick reached one; in a series, the step that was refused."}
        epoch: {type: integer, minimum: 1, description: "The session's epoch, with wrong_epoch."}
        line: {type: integer, minimum: 1, description: The line of the model that is at fault.}
        diagnostics:
          type: array
          items:
            type: object
            required: [line, column, message, excerpt]
            properties:
              line: {type: integer, minimum: 1}
              column: {type: integer, minimum: 1}
              message: {type: string}
              excerpt: {type: string, description: "The source line, and a caret under the column."}
    Error:
      $ref: "#/components/schemas/Fault"
      required: [type]
      properties:
        type: {const: error}
        tag: {}
        session: {type: string}
    Problem:
      $ref: "#/components/schemas/Fault"
      required: [type, title, status, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string, description: The same text as the message.}
