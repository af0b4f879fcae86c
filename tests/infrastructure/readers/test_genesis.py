import io
import json
import threading
import traceback
import zipfile
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

import pytest

from support.cli import run
from waermekonto.infrastructure.readers.downloads import read_download
from waermekonto.infrastructure.readers.genesis import Genesis, GenesisError, table_of_series

TOKEN = "0123456789abcdef" * 2
TABLE = (
    "statistics_code;time_code;time;1_variable_code;1_variable_attribute_code;1_variable_attribute_label;"
    "value;value_unit;value_variable_code;value_variable_label;value_q\n"
    "61111;JAHR;2024;CC13B1;CC13-77;Wärme;150,1;2020=100;PREIS1;Index;p\n"
)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()))
        self.server.requests.append((self.command, self.path, self.headers, form))
        answers = self.server.answers
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if answer == "silence":
            self.server.over.wait(10)
            return
        status, body, headers = answer
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        self.do_POST()

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.pauses, server.over = [], [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}/rest/2020/"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.over.set()
        server.shutdown()


def table():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("61111-0006_de_flat.csv", TABLE)
    return 200, buffer.getvalue(), {}


def coded(code, http=200, text="Meldung"):
    status = {"Code": code, "Content": text, "Type": "Information"}
    return http, json.dumps({"Status": status, "Object": None} if http == 200 else status).encode(), {}


def fetch(server, *answers, **options):
    server.answers = list(answers)
    client = Genesis(server.url, TOKEN, pause=server.pauses.append, **options)
    return client.fetch_table("61111-0006", variable="CC13B1", key="CC13-77", start_year=2023)


def test_a_table_is_asked_for_by_post_and_can_be_read(server):
    (value,) = read_download(fetch(server, table())).values
    assert (value.series, value.value, value.provisional) == ("CC13-77", Decimal("150.1"), True)
    ((method, path, headers, form),) = server.requests
    assert (method, path) == ("POST", "/rest/2020/data/tablefile")
    assert (headers["username"], headers["password"]) == (TOKEN, "")
    assert headers["Content-Type"] == "application/x-www-form-urlencoded; charset=UTF-8"
    wanted = {"name": "61111-0006", "format": "ffcsv", "quality": "on", "startyear": "2023"}
    assert form.items() >= {**wanted, "classifyingvariable1": "CC13B1", "classifyingkey1": "CC13-77"}.items()
    assert TOKEN not in form.values()


@pytest.mark.parametrize(
    "failure",
    [(500, b"", {}), (429, b"", {}), coded(-1), (200, b"PK\x03\x04", {"Content-Length": "99"}), "silence"],
    ids=["500", "429", "-1", "broken off", "time-out"],
)
def test_a_passing_failure_is_tried_again(server, failure):
    assert read_download(fetch(server, failure, table(), timeout=1)).values
    assert server.pauses == [2]


def test_attempts_are_bounded_and_the_pauses_grow(server):
    with pytest.raises(GenesisError, match=r"61111-0006, CC13-77: .*HTTP 503 \(attempt 4 of 4\). Try again later"):
        fetch(server, (503, b"", {}))
    assert (len(server.requests), server.pauses) == (4, [2, 4, 8])


@pytest.mark.parametrize(
    ("code", "http", "message"),
    [
        (0, 200, "genesis.sent-no-table"),
        (22, 200, "genesis.sent-no-table"),
        (50, 200, "genesis.no-newer-data"),
        (90, 200, "genesis.no-such-table"),
        (98, 200, "genesis.table-too-big"),
        (99, 200, "genesis.made-a-job"),
        (104, 200, "genesis.nothing-matches"),
        (15, 401, "genesis.token-refused"),
        (2, 404, "genesis.token-refused"),
    ],
)
def test_a_refusal_is_known_by_its_code_and_not_tried_again(server, code, http, message):
    with pytest.raises(GenesisError) as caught:
        fetch(server, coded(code, http))
    assert (caught.value.code, caught.value.status, len(server.requests)) == (message, code, 1)


@pytest.mark.parametrize("answer", [(200, b"<html>Wartung</html>", {}), (200, b"", {}), (404, b"[]", {})])
def test_any_other_answer_is_no_table(server, answer):
    with pytest.raises(GenesisError, match="is no table"):
        fetch(server, answer)


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_is_not_followed(server, status):
    with pytest.raises(GenesisError, match=r"redirects to .*elsewhere"):
        fetch(server, (status, b"", {"Location": f"{server.url}elsewhere"}), table())
    assert len(server.requests) == 1


@pytest.mark.parametrize("headers", [{}, {"Content-Length": "2000"}])
def test_an_answer_past_the_limit_is_refused(server, headers):
    with pytest.raises(GenesisError, match="larger than 1,000 bytes"):
        fetch(server, (200, b"x" * 2000, headers), most_bytes=1000)


@pytest.mark.parametrize(
    "text",
    [f"Nutzer {TOKEN}", "x" * 290 + TOKEN, TOKEN.upper(), f"{TOKEN[:9]}\x00{TOKEN[9:]}"],
    ids=["plain", "cut", "upper", "split"],
)
def test_the_token_is_in_no_message(server, text):
    with pytest.raises(GenesisError) as caught:
        fetch(server, coded(2, 404, text))
    shown = "".join(traceback.format_exception(caught.value)) + repr(Genesis(server.url, TOKEN))
    assert TOKEN[:8] not in (shown + repr(caught.value.message)).lower()


@pytest.mark.parametrize("token", ["", "two\nlines", "ä"])
def test_a_token_that_cannot_be_sent_is_refused_at_once(server, token):
    with pytest.raises(GenesisError, match="token is empty or"):
        Genesis(server.url, token)


@pytest.mark.parametrize("url", ["127.0.0.1", "ftp://127.0.0.1/", "https://a:b@127.0.0.1/", "http://127.0.0.1:x/"])
def test_an_address_unfit_for_the_token_is_refused_at_once(url):
    with pytest.raises(GenesisError, match="must begin with https"):
        Genesis(url, TOKEN)


@pytest.mark.parametrize(
    ("series", "place"),
    [
        ("CC13-77", ("61111-0006", "CC13B1")),
        ("CC13-04", ("61111-0004", "CC13A2")),
        ("CC13-0455", ("61111-0004", "CC13A4")),
        ("GP19-352222", ("61241-0004", "GP19M6")),
        ("GP19-352222100", ("61241-0004", "GP19N1")),
        ("GP-X008", ("61241-0004", "GP19N2")),
        ("GP09-35", None),
        ("CC13-77/09", None),
        ("BEHG", None),
    ],
)
def test_where_a_series_is_found(series, place):
    assert table_of_series(series) == place


TARIFF = """
[index]
W = { series = "CC13-77", months = [-16, -5], base_year = 2020 }
G = { series = "GP19-352", months = [0, 0], base_year = 2021 }
L = { series = "LOHN", months = [0, 0] }
[price]
AP = { unit = "EUR/MWh", formula = "W + G + L", adjusts = ["01-01"] }
"""


def pull(server, office, *answers, command="index pull", token=TOKEN):
    server.answers = list(answers)
    return run(command, office.db, env={"GENESIS_URL": server.url, "GENESIS_TOKEN": token})


def test_pull_records_the_series_that_tariffs_use_and_reports_the_others(server, office):
    office.tariff(TARIFF, valid_from="2025-01-01")
    result = pull(server, office, table(), coded(104))
    assert [(form["classifyingkey1"], form["startyear"]) for *_, form in server.requests] == [
        ("CC13-77", "2022"),
        ("GP19-352", "2024"),
    ]
    assert (result.exit_code, "new: CC13-77 2024" in result.stdout, "LOHN is not pulled" in result.stderr) == (
        1,
        True,
        True,
    )
    assert "Failed: GENESIS table 61241-0004, GP19-352: GENESIS has nothing" in result.stdout
    assert [(value.value, value.status) for value in office.index("CC13-77", on="2199-01-01")] == [
        (Decimal("150.1"), "provisional")
    ]
    again = pull(server, office, table(), command="index pull CC13-77 --table 61111-0099 --variable X")
    assert (again.exit_code, "Recorded 0 rows" in again.stdout, server.requests[-1][3]["name"]) == (
        0,
        True,
        "61111-0099",
    )


def test_pull_warns_if_it_records_as_of_a_day_in_the_future(server, desk):
    first, again = (pull(server, desk, table(), command="index pull CC13-77 --on 2062-01-10") for _ in range(2))
    assert ("is in the future" in first.stderr, "is in the future" in again.stderr) == (True, False)


def test_pull_takes_no_other_series_than_it_asked_for(server, desk):
    result = pull(server, desk, table(), command="index pull GP19-352")
    assert (result.exit_code, "holds no value of GP19-352" in result.stdout) == (1, True)


def test_pull_stops_at_a_missing_or_refused_token(server, desk):
    desk.tariff(TARIFF)
    assert "GENESIS_TOKEN is not set" in pull(server, desk, table(), token="").stderr
    result = pull(server, desk, coded(15, http=401))
    assert (result.exit_code, "does not accept the token" in result.stderr, len(server.requests)) == (1, True, 1)
