"""The parts of bench-campaign.py: one module for each demonstration, and the rig that they share."""
