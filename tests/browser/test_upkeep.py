"""A visit's file is freed on time, though nobody else connects."""

import time

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

# The app as it is launched, but each upload says when it is freed.
WATCHED_APP = """
import streamlit as st
from stratapp.launch.upkeep import upkeep
from stratapp.upload import Upload

if __name__ == "__main__":
    from stratapp.ui.shell import main
    main()
else:
    Upload.__del__ = lambda upload: print("freed", upload.name, flush=True)
    app = st.App(__file__, lifespan=upkeep)
"""
SETTINGS = ("--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.disconnectedSessionTTL=1")


def test_the_last_visitors_file_is_freed(serve, tmp_path):
    (script := tmp_path / "watched.py").write_text(WATCHED_APP)
    server = serve(("streamlit.web.cli", "run", str(script), *SETTINGS, "--server.port"))
    with connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", max_size=None, proxy=None) as socket:
        socket.send(BackMsg(rerun_script=ClientState(query_string="example=outbreak")).SerializeToString())
        while ForwardMsg.FromString(socket.recv(timeout=120)).WhichOneof("type") != "script_finished":
            pass
        assert "freed" not in server.log.read_text()
    for _ in range(300):
        if "freed" in server.log.read_text():
            break
        time.sleep(0.1)
    assert "freed simulated_outbreak.csv" in server.log.read_text()
