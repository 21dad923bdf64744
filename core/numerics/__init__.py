"""Numerical methods: roots, quadrature, differences, series, and the fitting of tables."""
