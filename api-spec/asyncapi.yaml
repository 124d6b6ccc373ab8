asyncapi: 3.0.0
info:
  title: Hoist's WebSockets
  version: "1"
  description: |
    Messages are JSON in UTF-8. A failed tick changes nothing, and the socket stays open. The server stops reading
    while too many ticks are unanswered or their replies are unread. It closes with 1001 when it stops, with 1009
    after a single frame that is longer than the limit message_bytes, and with 1013 if it has no memory for a frame.
    Ticks that are running or queued get `cancelled` when their session is deleted or reset, and `unavailable` when
    the server stops.
defaultContentType: application/json
servers:
  local:
    host: 127.0.0.1:8080
    protocol: ws
    description: |
      If the server has a token, send it as a bearer token. A browser cannot, and offers two subprotocols instead:
      `hoist.v1`, and `hoist.bearer.` followed by the token in base64url without padding.
    security:
      - $ref: "#/components/securitySchemes/token"
channels:
  stream:
    address: /v1/sessions/{id}/stream
    description: Ticks for one session. Each frame gets one answer, in order and in kind.
    parameters:
      id: {description: The session's id.}
    messages:
      ticks: {$ref: "#/components/messages/ticks"}
      posterior: {$ref: "#/components/messages/posterior"}
      error: {$ref: "#/components/messages/error"}
      replies: {$ref: "#/components/messages/replies"}
  manySessions:
    address: /v1/stream
    description: Ticks for any session. Tick and reply carry `session`, and order holds within each session.
    messages:
      ticks: {$ref: "#/components/messages/ticks"}
      posterior: {$ref: "#/components/messages/posterior"}
      error: {$ref: "#/components/messages/error"}
      replies: {$ref: "#/components/messages/replies"}
  watch:
    address: /v1/sessions/{id}/watch
    description: |
      The session's latest posterior, and then each new one. A slow watcher skips steps. The socket closes with 1000
      when the session is deleted. In a cluster a watcher follows a durable session from node to node, but a session
      that is not durable ends when its id passes to another node, and its watchers are then closed with 1000 too.
      A watcher that sends a message is closed with 1003. If the session cannot be loaded the socket closes with
      1011, and the reason is the error's code.
    parameters:
      id: {description: The session's id.}
    messages:
      posterior: {$ref: "#/components/messages/posterior"}
operations:
  applyTicks:
    action: receive
    channel: {$ref: "#/channels/stream"}
    messages:
      - $ref: "#/channels/stream/messages/ticks"
    reply:
      channel: {$ref: "#/channels/stream"}
      messages:
        - $ref: "#/channels/stream/messages/posterior"
        - $ref: "#/channels/stream/messages/error"
        - $ref: "#/channels/stream/messages/replies"
  applyTicksToManySessions:
    action: receive
    channel: {$ref: "#/channels/manySessions"}
    messages:
      - $ref: "#/channels/manySessions/messages/ticks"
    reply:
      channel: {$ref: "#/channels/manySessions"}
      messages:
        - $ref: "#/channels/manySessions/messages/posterior"
        - $ref: "#/channels/manySessions/messages/error"
        - $ref: "#/channels/manySessions/messages/replies"
  publishPosteriors:
    action: send
    channel: {$ref: "#/channels/watch"}
    messages:
      - $ref: "#/channels/watch/messages/posterior"
components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
  messages:
    ticks:
      summary: A tick, or an array of ticks.
      payload: {$ref: "openapi.yaml#/components/schemas/Ticks"}
    posterior:
      summary: The answer to a tick that was applied.
      payload: {$ref: "openapi.yaml#/components/schemas/Posterior"}
    error:
      summary: The answer to a tick that was refused, or to a frame that could not be read.
      payload: {$ref: "openapi.yaml#/components/schemas/Error"}
    replies:
      summary: The answer to an array, with one reply for each tick.
      payload: {$ref: "openapi.yaml#/components/schemas/Replies"}
