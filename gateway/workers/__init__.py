"""Background work: timers, search indexing and verification.

`BackgroundTask` repeats a piece of work, survives its failures, and slows it down while `LoadMonitor` reports
incoming texts. Every node runs every task. Row locks ensure that each piece of work is done once. Under load,
`WorkerProcess` takes the heaviest work to a second core.
"""
