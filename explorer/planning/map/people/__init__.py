"""The places on the Map: who lives there, and what they can reach. None of it rests on the demand."""
