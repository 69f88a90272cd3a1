"""Published results of the LASH FIRE model, by ship.

From L. Lewandowski, E. De Carvalho and A. Cassez, D04.05 Development of holistic risk model report, LASH FIRE
consortium, 2022, and S. Dahlbom et al., Fire Risk Model for Fires in Ro-Ro Ship Ro-Ro Spaces, 2024.
"""

# Table 19 of the report.
LEVELS = {
    "lashfire-ropax": {"PLL": 0.0142, "PLC": 23200.0, "PLS_new": 167000.0, "PLS_existing": 92000.0},
    "lashfire-roro-cargo": {"PLL": 0.000129, "PLC": 24000.0, "PLS_new": 53200.0, "PLS_existing": 10400.0},
    "lashfire-vehicle-carrier": {
        "PLL": 0.000114,
        "PLC": 82000.0,
        "PLS_new": 45900.0,
        "PLS_existing": 10500.0,
    },
}

# Annex 10.
TOP_EVENTS = {
    "lashfire-ropax": {
        "detection@closed": 0.154,
        "detection@open": 0.16,
        "detection@weather": 0.373,
        "first_response@closed": 0.415,
        "first_response@open": 0.413,
        "first_response@weather": 0.326,
        "decision@closed/early_detection": 0.564,
        "decision@open/early_detection": 0.574,
        "decision@weather/early_detection": 0.492,
        "decision@closed/late_detection": 0.701,
        "decision@open/late_detection": 0.701,
        "decision@weather/late_detection": 0.594,
        "extinguishment@closed/early_decision": 0.121,
        "extinguishment@open/early_decision": 0.123,
        "extinguishment@weather/early_decision": 0.481,
        "extinguishment@closed/late_decision": 0.697,
        "extinguishment@open/late_decision": 0.7,
        "extinguishment@weather/late_decision": 0.9,
        "containment@closed/successful_suppression": 0.139,
        "containment@open/successful_suppression": 0.235,
        "containment@weather/successful_suppression": 0.951,
        "containment@closed/unsuccessful_suppression": 0.598,
        "containment@open/unsuccessful_suppression": 0.901,
        "containment@weather/unsuccessful_suppression": 0.99,
        "evacuation@closed/successful_suppression": 0.265,
        "evacuation@open/successful_suppression": 0.586,
        "evacuation@weather/successful_suppression": 0.419,
        "evacuation@closed/unsuccessful_suppression": 0.378,
        "evacuation@open/unsuccessful_suppression": 0.633,
        "evacuation@weather/unsuccessful_suppression": 0.502,
    },
    "lashfire-roro-cargo": {
        "detection@closed": 0.236,
        "detection@open": 0.243,
        "detection@weather": 0.554,
        "first_response@closed": 0.415,
        "first_response@open": 0.413,
        "first_response@weather": 0.326,
        "decision@closed/early_detection": 0.669,
        "decision@open/early_detection": 0.669,
        "decision@weather/early_detection": 0.604,
        "decision@closed/late_detection": 0.741,
        "decision@open/late_detection": 0.729,
        "decision@weather/late_detection": 0.665,
        "extinguishment@closed/early_decision": 0.18,
        "extinguishment@open/early_decision": 0.182,
        "extinguishment@weather/early_decision": 0.677,
        "extinguishment@closed/late_decision": 0.696,
        "extinguishment@open/late_decision": 0.7,
        "extinguishment@weather/late_decision": 0.9,
        "containment@closed/successful_suppression": 0.171,
        "containment@open/successful_suppression": 0.289,
        "containment@weather/successful_suppression": 0.833,
        "containment@closed/unsuccessful_suppression": 0.554,
        "containment@open/unsuccessful_suppression": 0.731,
        "containment@weather/unsuccessful_suppression": 0.946,
        "evacuation@closed/successful_suppression": 0.262,
        "evacuation@open/successful_suppression": 0.492,
        "evacuation@weather/successful_suppression": 0.474,
        "evacuation@closed/unsuccessful_suppression": 0.359,
        "evacuation@open/unsuccessful_suppression": 0.543,
        "evacuation@weather/unsuccessful_suppression": 0.556,
    },
    "lashfire-vehicle-carrier": {
        "detection@closed": 0.403,
        "first_response@closed": 0.599,
        "decision@closed/early_detection": 0.683,
        "decision@closed/late_detection": 0.799,
        "extinguishment@closed/early_decision": 0.115,
        "extinguishment@closed/late_decision": 0.549,
        "containment@closed/successful_suppression": 0.122,
        "containment@closed/unsuccessful_suppression": 0.458,
        "evacuation@closed/successful_suppression": 0.217,
        "evacuation@closed/unsuccessful_suppression": 0.29,
    },
}

# Sections 7.3.2 and 7.3.5.
GATES = {
    "lashfire-ropax": {
        "detection.manual@closed": 0.377,
        "detection.manual@open": 0.377,
        "extinguishment.manual@closed/late_decision": 0.9,
        "extinguishment.manual@open/late_decision": 0.9,
        "extinguishment.manual@weather/late_decision": 0.9,
    },
    "lashfire-roro-cargo": {
        "detection.manual@closed": 0.614,
        "detection.manual@open": 0.607,
        "extinguishment.manual@closed/late_decision": 0.9,
        "extinguishment.manual@open/late_decision": 0.9,
        "extinguishment.manual@weather/late_decision": 0.9,
    },
    "lashfire-vehicle-carrier": {"extinguishment.manual@closed/late_decision": 0.9},
}

# Tables 21 to 23.
KEY_NODES = {
    "lashfire-ropax": [
        "ignition.vehicle_electrical",
        "ignition.vehicle_other",
        "ignition.reefer_connection",
        "ignition.reefer_other",
        "detection.patrol_infrequent",
        "detection.nobody_present",
        "detection.bridge",
        "first_response.accessibility",
        "first_response.tactics",
        "decision.lack_of_information",
        "extinguishment.system_incapacity",
        "extinguishment.accessibility",
        "extinguishment.tactics",
        "containment.aft_and_side_openings",
        "containment.boundary_cooling",
        "containment.under_pressure",
        "evacuation_at_sea.human_failure",
        "evacuation_at_sea.critical_zone",
        "evacuation_at_sea.critical_zone_impact",
    ],
    "lashfire-roro-cargo": [
        "ignition.vehicle_electrical",
        "ignition.vehicle_other",
        "ignition.unit_electrical",
        "ignition.unit_other",
        "detection.patrol_infrequent",
        "detection.nobody_present",
        "detection.bridge",
        "first_response.accessibility",
        "first_response.tactics",
        "extinguishment.accessibility",
        "containment.boundary_cooling",
        "containment.smoke_spread",
    ],
    "lashfire-vehicle-carrier": [
        "ignition.vehicle_electrical",
        "detection.patrol_infrequent",
        "detection.nobody_present",
        "detection.bridge",
        "first_response.accessibility",
        "first_response.tactics",
        "containment.under_pressure",
    ],
}

# The paper's 90 % interval of the Ro-Pax PLL.
INTERVAL = (0.0115, 0.0172)
