load_from:
  - python_module:
      module_name: roundlot.definitions.location
      location_name: roundlot
