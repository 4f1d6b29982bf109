"""Vehicles that go on as another trip with riders aboard: from blocks and transfers to lines and through runs."""
