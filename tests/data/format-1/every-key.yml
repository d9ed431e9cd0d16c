format: 1
title: "Made-up depot: north"
demand_rate: 1
cycle_time: 7
wait: 5
repair_time: {distribution: uniform, low: 0, high: 10}
batch_size: {1: 0.5, 2: 0.3, 4: 0.2}
waits: [5]
targets: [80%, 0.95]
cycle_times: [3, 7]
time_unit: days
seed: 4
threads: 1e3
segments: 20
repeats: 3
