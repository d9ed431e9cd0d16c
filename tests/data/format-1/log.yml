demand_rate: 2
cycle_time: 7
wait: 5
repair_time: {file: log.csv, sent: Sent, returned: Returned, as_of: 2025-04-30}
