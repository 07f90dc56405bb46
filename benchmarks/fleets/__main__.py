"""Race permqio against its peers on fleets, one solver at a time, and write the tables and a plot."""

from benchmarks.fleets.races import RACES
from benchmarks.harness import command

if __name__ == "__main__":
    command.main("fleets", RACES, command.argument_parser(__doc__, RACES).parse_args())
