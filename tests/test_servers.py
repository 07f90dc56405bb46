"""A host is told to be the user's own by its name alone. The clients' own tests cover the requests."""

from permqio.servers import is_private


def test_hosts_of_the_own_machine_and_network_are_private():
    hosts = ["localhost", "127.0.0.1", "::1", "192.168.1.20", "nominatim", "geo.internal"]
    assert list(filter(is_private, [*hosts, "geo.example", "localhost.example"])) == hosts
