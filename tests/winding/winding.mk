# Debian ships topojson-client in node-vega.
PACKAGES_test += nodejs:node node-d3-geo node-vega
