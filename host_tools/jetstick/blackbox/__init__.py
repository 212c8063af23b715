"""The black box on the host: fetching, decoding, explaining and plotting it."""
