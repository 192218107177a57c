"""The views in a site's book, where there is no kernel behind them."""
