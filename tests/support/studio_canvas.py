"""Keep a test in step with the studio's canvas.

The server sends a page's fields first, and the canvas's marks and handles in a later message. So a
field that shows an answer does not prove that the canvas has it.
"""

# The server answers every move, even of no handle, after all that it has sent before.
_CATCH_UP = """async (sheet) => {
  const {handles} = sheet.closest(".lw-canvas").stage, end = Date.now() + 120e3;
  const answered = async () => {
    while (handles.awaitsAnswer) {
      if (Date.now() > end) throw new Error("The server does not answer.");
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  };
  await answered();
  handles.drag({layer: "", handle: {name: ""}}, null, true);
  await answered();
  await new Promise(requestAnimationFrame);
}"""

_IN_ONE_INSTANT = """(actions) => {
  let event = {bubbles: true};
  const send = (Kind, ...types) => {
    for (const type of types) document.activeElement.dispatchEvent(new Kind(type, event));
  };
  for (const action of actions) {
    if (Array.isArray(action)) {
      event = {...event, clientX: action[0], clientY: action[1]};
      send(PointerEvent, "pointermove");
    } else if (action === "release") send(PointerEvent, "pointerup");
    else {
      event = {...event, key: action.split("+").at(-1), ctrlKey: action.startsWith("Control+")};
      send(KeyboardEvent, "keydown", "keyup");
    }
  }
}"""

# An answer that shifts a control between the press and the release would make the click miss it.
STILL_IN_A_CLICK = """{
  let clicked = Promise.resolve();
  const release = (resolve) => addEventListener("pointerup", () => setTimeout(resolve), true);
  addEventListener("pointerdown", ({target}) => {
    if (!target.closest(".lw-sheet")) clicked = new Promise(release);
  }, true);
  const {set} = Object.getOwnPropertyDescriptor(WebSocket.prototype, "onmessage");
  Object.defineProperty(WebSocket.prototype, "onmessage", {set(receive) {
    set.call(this, receive && ((message) => clicked.then(() => receive(message))));
  }});
}"""

_LAG = """(seed, delays) => {
  const delayed = (pass) => {
    let queue = Promise.resolve();
    return (message) => {
      seed = (seed * 48271) % 2147483647;
      const due = new Promise((resolve) => setTimeout(resolve, delays[seed % delays.length]));
      queue = queue.then(() => due).then(() => pass(message));
    };
  };
  const {prototype} = WebSocket, {send} = prototype, senders = new Map();
  const {set} = Object.getOwnPropertyDescriptor(prototype, "onmessage");
  Object.defineProperty(prototype, "onmessage", {set(receive) {
    set.call(this, receive && delayed(receive));
  }});
  prototype.send = function (message) {
    if (!senders.has(this)) senders.set(this, delayed(send.bind(this)));
    senders.get(this)(message);
  };
}"""


def delay_messages(pages, seed=1, milliseconds=(0, 0, 0, 20, 120, 500)):
    """Hold up the messages of pages yet to load, in each direction, but keep their order.

    One steady delay would hide the faults that need a quick answer and then a slow one.
    """
    pages.add_init_script(f"({_LAG})({seed}, {list(milliseconds)})")


def catch_up(page):
    """Wait until the visible canvas has painted all that the server has sent it."""
    page.locator(".lw-sheet[data-tool]:visible").evaluate(_CATCH_UP)


def in_one_instant(page, *actions):
    """Act faster than any server answers: move to a pixel, "release" the button, or press a key."""
    page.evaluate(_IN_ONE_INSTANT, actions)
