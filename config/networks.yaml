# The networks that docker-compose.yml serves. 'demo' is the simulated one that its feed sends.
networks:
  demo:
    targets: [s01, s02, s03, s04]
    select: 8
    step: 1h
    half-life: 5d
    warm-up: 5d
    every: 1d
    survey-every: 4
    max-duty: 0.5
    battery-reports: 25000
