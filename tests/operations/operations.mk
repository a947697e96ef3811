PACKAGES_test_operations += g++:c++ python3-networkx
