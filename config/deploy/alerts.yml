# Prometheus alert rules. They assume a job named text911 that scrapes each node, and the agency ID "police".
groups:
  - name: text911
    rules:
      - alert: NodeDown
        expr: up{job="text911"} == 0
        for: 30s
        labels: { severity: page }
        annotations: { summary: "A node does not answer" }

      - alert: TextUnanswered
        expr: max(text911_oldest_unanswered_seconds) > 30
        labels: { severity: page }
        annotations: { summary: "A text to 911 has waited over 30 seconds" }

      - alert: NobodyOn
        expr: max(text911_dispatchers_on{agency="police"}) == 0
        for: 1m
        labels: { severity: page }
        annotations: { summary: "Nobody is logged on to the desk" }

      - alert: DatabaseDown
        expr: text911_database_up == 0
        for: 15s
        labels: { severity: page }
        annotations: { summary: "A node cannot use the database, so nobody can reply" }

      - alert: TextsInSpool
        expr: text911_spooled_texts + text911_spool_damaged_files > 0
        for: 30s
        labels: { severity: page }
        annotations: { summary: "Texts are on a node's disk and in no session" }

      - alert: SpoolUnwritable
        expr: text911_spool_writable == 0
        for: 5m
        labels: { severity: ticket }
        annotations: { summary: "A node would refuse texts if the database went down" }

      - alert: OutboxStuck
        expr: max by (destination) (text911_outbox_oldest_seconds{destination=~"carrier|cad|alerts"}) > 30
        labels: { severity: page }
        annotations: { summary: "Deliveries to {{ $labels.destination }} are stuck" }

      - alert: DeliveriesFailing
        expr: sum by (destination) (increase(text911_delivery_failures_total[5m])) > 5
        labels: { severity: ticket }
        annotations: { summary: "Deliveries to {{ $labels.destination }} keep failing" }

      - alert: WebhooksRefused
        expr: sum by (carrier) (increase(text911_webhooks_refused_total[5m])) > 0
        labels: { severity: page }
        annotations: { summary: "Webhooks for {{ $labels.carrier }} are refused; check its secret and public_url" }

      - alert: LinkSilent
        expr: max by (carrier) (text911_link_alive) == 0
        for: 1m
        labels: { severity: page }
        annotations: { summary: "Nothing is heard on {{ $labels.carrier }}, so texts to 911 may not be arriving" }

      - alert: LinkRefusals
        expr: sum by (carrier, reason) (increase(text911_link_refusals_total{reason!="not_admitted"}[5m])) > 0
        labels: { severity: page }
        annotations: { summary: "Calls on {{ $labels.carrier }} are being refused: {{ $labels.reason }}" }

      - alert: UnknownCarrier
        expr: sum(increase(text911_webhooks_unknown_carrier_total[5m])) > 0
        labels: { severity: ticket }
        annotations: { summary: "Webhooks are arriving for a carrier that is not in the settings; see the log" }

      - alert: BackgroundFailing
        expr: text911_background_failing == 1 or text911_recovery_failing == 1
        for: 2m
        labels: { severity: ticket }
        annotations: { summary: "Background work is failing; see the log" }

      - alert: PasswordGuessing
        expr: sum(increase(text911_wrong_passwords_total[10m])) > 50
        labels: { severity: ticket }
        annotations: { summary: "Passwords are being guessed" }
