"""Steps of loan matching that SQL cannot express well."""
