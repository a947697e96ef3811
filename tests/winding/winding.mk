# Debian ships topojson-client in node-vega.
PACKAGES_test_winding += nodejs:node node-d3-geo node-vega
