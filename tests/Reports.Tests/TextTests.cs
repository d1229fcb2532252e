using CsCheck;

namespace CField.Reports.Tests;

internal sealed class TextTests
{
    [TestCase("alpha_prime", "α′")]
    [TestCase("mu_C [nK]", "μ_{C} (nK)")]
    [TestCase("chi_l", "χ_{l}")]
    [TestCase("T_KT_infinite", "T^{∞}_{KT}")]
    [TestCase("f_c_ideal", "f_{c,ideal}")]
    [TestCase("g1_C", "g^{(1)}_{C}")]
    [TestCase("rho_s_lambda2", "ρ_{s}λ^{2}")]
    [TestCase("n_lambda2", "nλ^{2}")]
    [TestCase("n_at_cutoff", "n_{at cutoff}")]
    [TestCase("abs_delta", "|δ|")]
    [TestCase("C2", "⟨|C|^{2}⟩")]
    [TestCase("fringe_spacing [um]", "fringe spacing (µm)")]
    [TestCase("n [/um^2]", "n (µm^{−2})")]
    [TestCase("slope [rad/um]", "slope (rad µm^{−1})")]
    public void Symbols_come_from_names(string label, string symbol)
    {
        Assert.That(Symbols.WithUnit(label), Is.EqualTo(symbol));
        Assert.That(StyledText.Marked(symbol, 9).ToString(), Does.Not.Contain("\uFFFD").And.Not.Contain("{"));
    }

    [Test]
    public void A_given_symbol_wins() => Assert.That(Symbols.Of(new Label("alpha", Symbol: "η")), Is.EqualTo("η"));

    [TestCase("T_{KT} (nK)", "T")]
    [TestCase("nλ^{2} at g = 0.15", "nλg")]
    [TestCase("t (s)", "t")]
    [TestCase("g^{(1)}(r)", "gr")]
    [TestCase("(a) A fit in a box of 50 μm for 16 s, e.g. the paper's I-region in file_b", "")]
    public void Only_variables_are_italic(string text, string italic) =>
        Assert.That(
            string.Concat(Letter.Marked(text).Where(letter => letter.Style.Italic).Select(letter => letter.Character)),
            Is.EqualTo(italic)
        );

    [Test]
    public void Escaped_text_keeps_its_braces() =>
        Assert.That(StyledText.Marked(Markup.Escape("run_{1}^{2}"), 9).ToString(), Is.EqualTo("run_{1}^{2}"));

    [Test]
    public void A_missing_glyph_is_replaced() =>
        Assert.That(StyledText.Plain("Жé渦😀\ud800", 9).ToString(), Is.EqualTo("Жé\uFFFD\uFFFD\uFFFD"));

    [Test]
    public void Wrapping_fits_the_width_and_loses_nothing() =>
        Gen.Select(Gen.String[Gen.Char["aWi /\n_{}"], 0, 200], Gen.Int[12, 200])
            .Holds(100, drawn =>
            {
                var (text, width) = drawn;
                var lines = StyledText.Plain(text, 9).Wrap(width);
                static string Ink(string words) => string.Concat(words.Where(letter => !char.IsWhiteSpace(letter)));
                return lines.All(line => line.Width <= width + 0.02) && Ink(string.Concat(lines)) == Ink(text);
            });

    [TestCase(0.34216, 0.0123, "0.342 ± 0.012")]
    [TestCase(99987.4, 234, "99990 ± 230")]
    [TestCase(-0.0004, 0.0996, "0.00 ± 0.10")]
    [TestCase(-1.5, 0.25, "−1.50 ± 0.25")]
    [TestCase(2.345e-6, 1.2e-7, "(2.35 ± 0.12)×10^{−6}")]
    [TestCase(400000, 0, "400000")]
    [TestCase(3.0512345, 0, "3.05123")]
    [TestCase(0, 0, "0")]
    [SetCulture("de-DE")]
    public void A_value_is_rounded_to_its_error(double value, double error, string text) =>
        Assert.That(Numbers.Of(Inputs.Measured(value * (1 + 1e-12), error)), Is.EqualTo(text));

    [TestCase(143, 247, false, "160 180 200 220 240")]
    [TestCase(-0.05, 1.05, false, "0.0 0.2 0.4 0.6 0.8 1.0")]
    [TestCase(0.8, 60, true, "1 2 5 10 20 50")]
    [TestCase(0.008, 30, true, "0.01 0.1 1 10")]
    [TestCase(1e-5, 0.02, true, "10^{−5} 10^{−4} 10^{−3} 10^{−2}")]
    public void Ticks_are_round(double min, double max, bool logarithmic, string labels) =>
        Assert.That(
            string.Join(
                ' ',
                Ticks.For(new(min, max, logarithmic), 20, horizontal: false).Major.Select(tick => tick.Label)
            ),
            Is.EqualTo(labels)
        );

    [Test]
    public void Any_data_get_an_axis_with_distinct_labels() =>
        Gen.Select(Gen.Double[-30, 30], Gen.Double[-16, 6], Gen.Bool)
            .Holds(2000, drawn =>
            {
                var (size, spread, logarithmic) = drawn;
                double[] values = [Math.Pow(10, size), Math.Pow(10, size) * (1 + Math.Pow(10, spread))];
                var scale = Scale.Fit(new("y", logarithmic), values);
                var labels = Ticks.For(scale, 20, horizontal: false).Major.Select(tick => tick.Label).ToList();
                return values.All(scale.Contains) && labels.Count > 1 && labels.Distinct().Count() == labels.Count;
            });
}
