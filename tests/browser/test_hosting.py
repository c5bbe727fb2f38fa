"""Private workspaces on a hosted copy."""

import os

from tests.browser.driver import free_port
from tests.browser.oidc import Provider
from tests.browser.proxy import Proxy
from tests.support import ROOT

NOT_THEIRS = "That analysis is not among your saved analyses"


def make_recovery_key(app, label="Make a recovery key"):
    app.click(label)
    return app.page.get_by_test_id("stCode").locator("code").inner_text()


def enter_recovery_key(app, key):
    app.fill("Recovery key of another workspace", key)
    app.click("Open that workspace")


def test_two_visitors_are_apart_and_find_their_own_work_after_a_restart(serve, visitor, request):
    plain_streamlit = ("streamlit.web.cli", "run", str(ROOT / "streamlit_app.py"), "--server.port")
    postgres = "STRATIFY_TEST_POSTGRES" in os.environ  # the other tests have SQLite
    storage = {"STRATIFY_DATABASE_URL": request.getfixturevalue("postgres_url")} if postgres else {}
    server = serve(plain_streamlit, STRATIFY_HOSTED="1", **storage)
    first = visitor(server.url)
    first.save("First's study")
    bookmark = first.page.url.removeprefix(server.url)
    second = visitor(server.url, path=bookmark)
    second.sees(NOT_THEIRS)
    second.example("kidney stones")
    second.save("Second's study")
    assert [cookie["httpOnly"] for cookie in first.context.cookies() if cookie["name"] == "stratify_key"] == [True]

    server.restart()
    for app, own, other in ((first, "First's", "Second's"), (second, "Second's", "First's")):
        app.visit("/saved")
        app.sees(own)
        assert other not in app.text
        app.click("Recovery key")
    enter_recovery_key(second, "wrong")
    second.sees("not known")
    enter_recovery_key(second, make_recovery_key(first))
    second.sees("First's study")
    second.click("Leave this workspace")
    second.sees("Second's study")


def test_behind_a_proxy_that_strips_cookies_the_recovery_key_still_works(app, server, visitor):
    app.save("The operator's own")
    with Proxy(server.port, strip_cookies=True) as proxy:
        app = visitor(proxy.url)
        app.save("No cookie")
        app.go("Saved")
        app.sees("keeps no cookie")
        assert "operator" not in app.text
        key = make_recovery_key(app)
        app.page.reload()
        app.sees(NOT_THEIRS, "Nothing is saved yet")
        enter_recovery_key(app, key)
        app.go("Analyse")
        app.sees("Saved as “No cookie”")


def test_login(serve, visitor, tmp_path):
    with Provider() as provider:
        port = free_port()
        (tmp_path / ".streamlit").mkdir()
        (tmp_path / ".streamlit" / "secrets.toml").write_text(
            f'STRATIFY_HOSTED = "1"\n[auth]\nredirect_uri = "http://127.0.0.1:{port}/oauth2callback"\n'
            f'cookie_secret = "{"x" * 40}"\n'
            f'client_id = "app"\nclient_secret = "secret"\nserver_metadata_url = "{provider.url}/metadata"\n'
        )
        app = visitor(serve(port=port).url)

        def sign_in(user):
            provider.user = user
            with app.page.expect_event("load"):  # after the way round by the provider
                app.button("Sign in").first.click()
            app.arrive()

        app.click("Save")
        app.sees("Saving needs you to sign in", "Download this analysis")
        sign_in("user-1")
        app.save("Mine")
        for user, library in (("user-2", "Nothing is saved yet"), ("user-1", "Mine")):
            app.context.clear_cookies()
            app.visit("/saved")
            sign_in(user)
            app.go("Saved")
            app.sees(f"Signed in as {user}", library)
