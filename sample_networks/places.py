"""Made-up names for the generated city's stops."""

# The two lengths have no common factor, so stepping through both at once meets every pair before any comes twice.
FIRST_WORDS = (
    "Central Market Guild Abbey Castle Mill Museum College Harbour Foundry Orchard Willow Cedar Linden Maple Birch "
    "Heron Falcon Otter Badger Quarry Canal Tannery Chapel Beacon Meadow Spring Granite Copper Amber Juniper Hazel "
    "Kiln Weaver Saddler Vine Poplar Lark Barley Fern Alder"
)
SECOND_WORDS = "Station Square Street Gate Hill Lane Park Green Bridge Cross Road Fields Row Gardens Way Rise Wood End"


def stop_names(count: int) -> list[str]:
    """That many different names. They are numbered once the words run out."""
    first = FIRST_WORDS.split()
    second = SECOND_WORDS.split()
    names = []
    for place in range(count):
        name = f"{first[place % len(first)]} {second[place % len(second)]}"
        times_used = place // (len(first) * len(second))
        if times_used:
            name += f" {times_used + 1}"
        names.append(name)
    return names
