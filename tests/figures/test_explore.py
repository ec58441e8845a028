import json
import re
from xml.etree import ElementTree

import pytest

from newtonkit.figures import Slider, panel
from newtonkit.figures.explore import recording, widget
from newtonkit.figures.scene import Scene


def draw(axes, height, width):
    axes.plot([0, width], [height, height], "o-")
    axes.text(1, 1, "fixed")
    return f"{width} by {height} </script><b>"


@pytest.fixture
def scene():
    axes = panel("x", "y", xlim=(0, 4), ylim=(0, 4), alt='A "line"')
    controls = {"height": Slider("<h>", [1, 2, 3], start=2.2), "width": Slider("w", [2, 4])}
    return Scene(draw, [axes], controls)


def test_what_moves_lands_where_the_axes_put_it(scene):
    (axes,) = scene.panels
    line = ElementTree.fromstring(
        f'<svg xmlns:xlink="x">{scene.frame([2, 1]).fragments[0][0]}</svg>'
    ).find(".//path")
    x0, y0, x1, y1 = map(float, re.findall(r"[\d.]+", line.get("d")))
    box, page = axes.bbox, axes.figure.bbox
    assert [x0, x1] == pytest.approx([box.x0, box.x1], abs=0.06)
    assert y0 == y1 == pytest.approx(page.height - (box.y0 + 0.75 * box.height), abs=0.06)


def test_a_frame_leaves_no_trace_on_the_next(scene):
    first = scene.frame([0, 0])
    assert scene.frame([1, 1]) != first
    assert scene.frame([0, 0]) == first


def test_the_page_and_the_widget_show_the_same_frames(scene):
    stored = json.loads(re.search(r'json">(.*?)</script>', recording(scene), re.S)[1])
    picture, height, width, readout, _ = widget(scene, "caption").children
    assert height.value == "2"
    height.index, width.index = 2, 1
    frame = stored["frames"][2 * 2 + 1]
    assert readout.value == frame["readout"] == "4 by 3 </script><b>"
    assert "".join(stored["shapes"][i] for i in frame["layers"][0]) in picture.value
    assert len(stored["shapes"]) == 6 + 1  # the text is stored once


def test_labels_stay_text(scene):
    page = recording(scene)
    assert "&lt;h&gt;" in page
    assert 'alt="A &quot;line&quot;"' in page
    assert page.count("</script>") == 1


def test_a_slider_needs_a_choice():
    with pytest.raises(ValueError, match="two or more"):
        Slider("x", [1])
