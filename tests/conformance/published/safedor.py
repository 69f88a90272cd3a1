"""Published results of the SAFEDOR RoPax study: IMO document MSC 85/INF.3, submitted by Denmark, 2008."""

# PLL and individual risk.
TREES = {
    "collision": (0.0234, 2.75e-05),
    "grounding": (0.0257, 3.02e-05),
    "impact": (0.00139, 1.63e-06),
    "flooding": (0.112, 0.000131),
    "fire": (0.0595, 7e-05),
    "total": (0.222, 0.000261),
}

GROUPS = {
    "crew_two_rotations": 6.52e-05,
    "crew_three_rotations": 4.34e-05,
    "passenger_one_week": 5.01e-06,
    "passenger_weekly": 3.72e-05,
}

# PLL of each fatal outcome with 1,100, 850 and 600 persons on board.
OUTCOMES = {
    "collision.under_way.serious.struck.flooding.sinks.slow_sinking": (0.00114, 0.00177, 0.000624),
    "collision.under_way.serious.struck.flooding.sinks.rapid_capsize": (0.00629, 0.00972, 0.00343),
    "collision.under_way.serious.striking.flooding.slow_sinking": (0.000125, 0.000193, 6.8e-05),
    "grounding.serious.above_double_bottom.floats_free.slow_sinking": (0.000711, 0.0011, 0.000388),
    "grounding.serious.above_double_bottom.floats_free.rapid_capsize": (0.00759, 0.0117, 0.00414),
    "impact.serious.flooding.slow_sinking": (1.07e-05, 1.65e-05, 5.84e-06),
    "impact.serious.flooding.rapid_capsize": (0.000438, 0.000677, 0.000239),
    "flooding.wave_damage.bow_door.slow_sinking": (0.000454, 0.000702, 0.000248),
    "flooding.wave_damage.bow_door.rapid_capsize": (0.0125, 0.0193, 0.00681),
    "flooding.wave_damage.hull.slow_sinking": (0.00414, 0.0064, 0.00226),
    "flooding.wave_damage.hull.rapid_capsize": (0.0114, 0.0176, 0.00621),
    "flooding.open_doors.bow_door.slow_sinking": (0.000355, 0.000549, 0.000194),
    "flooding.open_doors.bow_door.rapid_capsize": (0.00195, 0.00302, 0.00106),
    "flooding.open_doors.stern_door.slow_sinking": (0.00071, 0.0011, 0.000387),
    "flooding.below_vehicle_deck.slow_sinking": (0.00465, 0.00719, 0.00254),
    "fire.machinery.escalation.unsuccessful_evacuation": (0.000148, 0.000229, 8.07e-05),
    "fire.machinery.escalation.uncontrolled": (0.0158, 0.0245, 0.00864),
    "fire.vehicle_deck.escalation.unsuccessful_evacuation": (0.00158, 0.00245, 0.000864),
    "fire.accommodation.escalation.unsuccessful_evacuation": (0.00166, 0.00257, 0.000906),
}

# PLL with each option (Annex II).
OPTIONS = {
    "RCO1_25": 0.199,
    "RCO1_50": 0.178,
    "RCO1_75": 0.157,
    "RCO1_100": 0.135,
    "RCO2a_0.80": 0.171,
    "RCO2a_0.85": 0.147,
    "RCO2a_0.90": 0.124,
    "RCO2a_0.95": 0.1,
    "RCO2a_0.99": 0.0812,
    "RCO2b_0.80": 0.131,
    "RCO2b_0.85": 0.112,
    "RCO2b_0.90": 0.0968,
    "RCO2b_0.95": 0.0847,
    "RCO2b_0.99": 0.0775,
    "RCO3.1_5": 0.218,
    "RCO3.1_10": 0.215,
    "RCO3.1_20": 0.209,
    "RCO3.1_50": 0.191,
    "RCO3.2_0.20": 0.205,
    "RCO3.2_0.10": 0.188,
    "RCO3.2_0.01": 0.173,
    "RCO3.3_0.20": 0.219,
    "RCO3.3_0.10": 0.217,
    "RCO3.3_0.01": 0.216,
    "RCO3.4_0.10": 0.218,
    "RCO3.4_0.05": 0.217,
    "RCO3.4_0.01": 0.216,
    "RCO3.2-3.4_0.10": 0.182,
    "RCO4_25": 0.196,
    "RCO4_50": 0.172,
    "RCO4_75": 0.148,
    "RCO4_100": 0.124,
}

# Present value of each measure, in USD.
NPV = {
    "safety_centre": 9682085,
    "log_book": 45629,
    "second_officer": 9524085,
    "ecdis": 116516,
    "ais": 19000,
    "track_control": 52252,
    "navigator_training": 264859,
    "bridge_training": 286480,
    "duplicate_compass": 70273,
    "stability": 3075531,
    "stability_and_time": 5850952,
}

# GCAF in USD: for RCO1 by measure, 1.1 to 1.9; for RCO2 at costs of 4, 10, 16 and 22 million.
GCAF = {
    "RCO1_25": [16136808, 76048, 15873475, 194193, 31667, 87087, 441432, 477467, 117122],
    "RCO1_50": [7447758, 35099, 7326219, 89628, 14615, 40194, 203738, 220369, 54056],
    "RCO1_75": [5095834, 24015, 5012676, 61324, 10000, 27501, 139399, 150779, 36986],
    "RCO2a_0.80": [2684352, 6710879, 10737407, 14763934],
    "RCO2a_0.85": [1826210, 4565524, 7304839, 10044153],
    "RCO2a_0.90": [1379012, 3447531, 5516050, 7584569],
    "RCO2a_0.95": [1107750, 2769374, 4430999, 6092624],
    "RCO2a_0.99": [957130, 2392824, 3828519, 5264214],
    "RCO2b_0.80": [1494397, 3735992, 5977588, 8219183],
    "RCO2b_0.85": [1234227, 3085567, 4936907, 6788247],
    "RCO2b_0.90": [1078494, 2696236, 4313978, 5931719],
    "RCO2b_0.95": [981884, 2454709, 3927535, 5400360],
    "RCO2b_0.99": [932517, 2331292, 3730068, 5128843],
}
