// Switches an interactive figure between the frames that Python drew when the book was built.
document.addEventListener("DOMContentLoaded", () => {
  for (const figure of document.querySelectorAll(".nk-explore")) {
    const { texts, shapes, frames } = JSON.parse(figure.querySelector("script").textContent);
    const inputs = [...figure.querySelectorAll("input")];

    const show = () => {
      let index = 0; // the last control varies fastest
      inputs.forEach((input, i) => {
        const text = texts[i][input.valueAsNumber];
        input.setAttribute("aria-valuetext", text);
        input.nextElementSibling.textContent = text;
        index = index * texts[i].length + input.valueAsNumber;
      });
      const { layers, readout } = frames[index];
      figure.querySelectorAll(".nk-moving").forEach((layer, i) => {
        layer.innerHTML = layers[i].map((shape) => shapes[shape]).join("");
      });
      figure.querySelector(".nk-readout").textContent = readout;
    };

    figure.addEventListener("input", show);
    window.addEventListener("pageshow", show); // Back restores the sliders, but not the picture
    show();
  }
});
