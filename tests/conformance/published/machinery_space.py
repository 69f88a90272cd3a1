"""Published results of Katarina Lindgren and Mateusz Sosnowski, Report 5312, Lund University, 2009.

Safety Assessment for Oil Tankers and Container Vessels Focused on Fire and Explosion in the Machinery Space.
"""

# Mean, 5th and 95th percentile (Tables D.1 and F.1, section 7.2). Table D.1 is ten times too small as printed.
# The two averages over minor incidents are left out: the study does not say which cases they cover.
RESULTS = {
    "incidents": (0.00251, 0.00158, 0.00384),
    "component_frequency": (0.014362, 0.005191, 0.027857),
    "total_loss_probability": (0.12, 0.059, 0.18),
    "total_loss_frequency": (0.0003, 0.00013, 0.00053),
    "usd_per_incident": (4600000.0, 1750000.0, 8890000.0),
    "usd_per_total_loss": (29160000.0, 9220000.0, 57980000.0),
    "loss_usd": (11510.0, 3860.0, 24250.0),
    "fatal_probability": (0.07, 0.042, 0.1),
    "fatal_frequency": (0.00018, 8.6e-05, 0.0003),
    "lives_per_incident": (0.1203, 0.0586, 0.2309),
    "lives_per_fatal_incident": (1.48, 1.0, 2.86),
    "PLL": (0.000302, 0.000123, 0.000635),
    "incident_probability_in_ship_life": (0.061, 0.039, 0.092),
    "fleet_incidents": (12.64, 7.98, 19.38),
    "fleet_lives": (1.52, 0.62, 3.21),
    "fleet_usd": (58100000.0, 19480000.0, 122380000.0),
}

# The tornado diagrams. The study names FIc1, which is 0.6 times ship_price and so ranks alike.
CORRELATIONS = {
    "incidents": {
        "hot_surface": 0.73,
        "critical_leakage": 0.6,
        "other_ignition": 0.17,
        "count_pumps": 0.16,
        "count_valves": 0.13,
    },
    "fatal_probability": {"SAp10": -0.7, "SAp7": -0.5, "SAp9": -0.4, "SAp11": -0.2},
    "PLL": {
        "SAc2": 0.5,
        "SAc3": 0.3,
        "hot_surface": 0.4,
        "critical_leakage": 0.3,
        "other_ignition": 0.1,
        "SAp10": -0.3,
        "SAp9": -0.2,
        "SAp7": -0.2,
    },
    "total_loss_probability": {"FF1": -0.9, "FIp9": -0.3, "FIp8": -0.2, "C1": -0.1, "P3": -0.1},
    "loss_usd": {"ship_price": 0.7, "hot_surface": 0.3, "critical_leakage": 0.3, "FF1": -0.3, "FIc13": 0.2},
}
