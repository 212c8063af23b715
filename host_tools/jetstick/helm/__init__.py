"""The live bench: a local page from which a helmsman drives the firmware and a simulated boat."""
