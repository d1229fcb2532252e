using System.Globalization;
using System.Text;
using CField.Engine.Documents;
using CsCheck;

namespace CField.Engine.Tests;

internal sealed class BadInputTests : EngineFixture
{
    private static readonly string[] Scraps =
    [
        "",
        "[",
        "{}",
        "[]",
        "null",
        "\"",
        "1",
        ",",
        "\"$seed\"",
        "\\ud800",
        "\0",
        "true",
    ];

    [TestCase("\"walk\"", "\"wlak\"", "study.json:5:21: there is no plugin \"wlak\". Did you mean 'walk'?")]
    [TestCase("\"temperature\": \"$", "\"temprature\": \"$", "has no option 'temprature'. Did you mean 'temperature'?")]
    [TestCase("\"$samples\"", "\"$sample\"", "there is no parameter 'sample'. Did you mean 'samples'?")]
    [TestCase("\"samples\": 250", "\"samples\": 250, \"smaples\": 9", "no step uses the parameter 'smaples'")]
    [TestCase("\"of\": \"gas\"", "\"of\": \"gaz\"", "there is no step \"gaz\". Did you mean 'gas'?")]
    [TestCase("\"of\": \"gas\"", "\"of\": \"fit\"", "cycle: measure → fit → measure")]
    [TestCase(", \"of\": \"gas\"", "", "is an observable, so it needs \"of\"")]
    [TestCase("\"slope\"", "\"amplitude\"", "needs samples, but 'measure' is an observable")]
    [TestCase("\"slope\"", "\"flat\"", "'flat' is an I-region model")]
    [TestCase("\"over\": \"temperature\"", "\"over\": \"temperatures\"", "Did you mean 'temperature'?")]
    [TestCase(
        "\"100 nK\"",
        "100",
        "study.json:3:30: option 'temperature' of 'walk' needs a unit, but 100 is a bare number"
    )]
    [TestCase("100 nK", "100 um", "needs a unit like nK, but '100 um' has 'um'")]
    [TestCase("\"100 nK\"", "40e-9", "Did you mean \"40 nK\"?")]
    [TestCase("100 nK", "100 nK x 200 nK", "write them as [\"100 nK\", \"200 nK\"]")]
    [TestCase("100 nK", "100nK,200nK", "write them as [\"100nK\", \"200nK\"]")]
    [TestCase("100 nK", "100 nk", "Did you mean 'nK'?")]
    [TestCase("100 nK", "-1 nK", "must be positive")]
    [TestCase("100 nK", "NaN nK", "must be a finite number")]
    [TestCase("100 nK", "1e999 nK", "must be a finite number")]
    [TestCase("100 nK", "100,5 nK", "decimal point")]
    [TestCase("250", "NaN", "expected a finite number")]
    [TestCase("250", "2.5", "must be a whole number")]
    [TestCase("250", "250, \"samples\": 3", "'samples' is given twice")]
    [TestCase("\"sweep\"", "\"version\": 2, \"sweep\"", "reads workflows of version 1, not 2")]
    [TestCase("\"sweep\"", "\"swep\"", "Did you mean 'sweep'?")]
    [TestCase("\"sweep\"", "\"include\": \"absent\", \"sweep\"", "there is no workflow file 'absent'")]
    [TestCase("\"sweep\"", "\"include\": \"study.json\", \"sweep\"", "makes a cycle")]
    [TestCase("\"figure\"", "\"../figure\"", "must be 1 to 64 letters")]
    [TestCase("[\"100 nK\", \"200 nK\"]", "[]", "has no values")]
    [TestCase(
        "[\"100 nK\", \"200 nK\"]",
        "{ \"from\": \"1 nK\", \"to\": \"2 nK\", \"count\": 1e9 }",
        "limit of 100000"
    )]
    [TestCase(
        "[\"100 nK\", \"200 nK\"]",
        "{ \"from\": \"1 nK\", \"to\": \"2 um\", \"count\": 2 }",
        "units of one kind"
    )]
    public void A_mistake_in_the_file_is_named(string right, string wrong, string message) =>
        Assert.That(Refusal(Sweep.Replace(right, wrong, StringComparison.Ordinal)), Does.Contain(message));

    [TestCase("sample=3", "--set sample: the workflow has no parameter 'sample'. Did you mean 'samples'?")]
    [TestCase("gaz.level=3", "Did you mean 'gas'?")]
    [TestCase("gas.box=2 m", "past the limit of 1000 um")]
    [TestCase("gas.model.densty=3", "Did you mean 'density'?")]
    [TestCase("measure.input=absent.h5", "which does not exist")]
    [TestCase("measure.trouble=throw", "Did you mean 'throws'?")]
    [TestCase("fit.range=1 um", "needs a list of 2 values")]
    [TestCase("samples", "expected NAME=VALUE")]
    public void A_mistake_in_a_flag_is_named(string flag, string message) =>
        Assert.That(Refusal(Sweep, flag), Does.Contain(message));

    [Test]
    public void All_mistakes_come_at_once() =>
        Assert.That(
            Refusal(Sweep.Replace("slope", "slop", StringComparison.Ordinal), "gas.box=5", "measure.scael=2")
                .Split('\n'),
            Has.Length.EqualTo(3)
        );

    [Test]
    public void Every_cut_off_file_is_refused_as_such()
    {
        for (var length = 1; length < Sweep.Length; length++)
        {
            Assert.That(Refusal(Sweep[..length]), Does.Contain("cut off"), Sweep[..length]);
        }
    }

    [Test]
    public void A_mutated_file_is_planned_or_refused_and_never_crashes() =>
        Gen.Select(
                Gen.Int[0, Sweep.Length - 1],
                Gen.Int[0, 14],
                Gen.Int[0, Scraps.Length - 1].Select(index => Scraps[index])
            )
            .Holds(1500, mutation =>
            {
                var (at, removed, inserted) = mutation;
                try
                {
                    return Load(
                            Sweep.Remove(at, Math.Min(removed, Sweep.Length - at)).Insert(at, inserted)
                        ).Plan.Steps.Count > 0;
                }
                catch (InputException error)
                {
                    return error.Message.Contains("study.json", StringComparison.Ordinal);
                }
            });

    [Test]
    public void Any_value_in_any_place_is_planned_or_refused()
    {
        var root = JsonReader.ReadFile(Folder.Write("whole.json", Sweep));
        Node Swap(Node node, Node old, Node other) =>
            node == old ? other
            : node.Kind == NodeKind.List ? Node.List(node.Place, node.Items.Select(item => Swap(item, old, other)))
            : node.Members.Aggregate(node, (changed, member) =>
                changed.With(member.Key, Swap(member.Value, old, other))
            );
        var refused = 0;
        foreach (
            var (place, value) in root.Walk()
                .SelectMany(
                    _ =>
                        new[]
                        {
                            "null",
                            "[]",
                            "{}",
                            "[[]]",
                            "1",
                            "\"\"",
                            "true",
                            "[null]",
                            "{\"use\":null}",
                            "{\"use\":{}}",
                        },
                    (node, value) => (node, value)
                )
        )
        {
            try
            {
                Load(Swap(root, place, JsonReader.ReadValue(value, new("test"))).ToJson()?.ToJsonString() ?? "null");
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.GreaterThan(150));
    }

    [Test]
    [SetCulture("de-DE")]
    public void Encoding_and_locale_change_nothing(
        [Values("utf-8", "utf-16", "utf-16BE", "utf-32", "iso-8859-1")] string encoding,
        [Values] bool mark
    )
    {
        var text =
            "// Größe\r\n"
            + Sweep
                .Replace("\"walk\"", "\"walk\", \"box\": \"12.5µm\",", StringComparison.Ordinal)
                .Replace(",,", ",", StringComparison.Ordinal);
        File.WriteAllBytes(
            Folder.PathOf("saved.json"),
            [
                .. mark ? Encoding.GetEncoding(encoding).GetPreamble() : [],
                .. Encoding.GetEncoding(encoding).GetBytes(text),
            ]
        );
        var keys = Load(new RunRequest(Folder.PathOf("saved.json"))).Plan.Tasks.Select(task => task.Key).ToList();
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Assert.That(keys, Is.EqualTo(Load(Sweep, "gas.box=0.0125 mm").Plan.Tasks.Select(task => task.Key)));
    }

    [TestCase("50um", "um", 50)]
    [TestCase("50 μm", "um", 50)]
    [TestCase("3.05/µm", "/um", 3.05)]
    [TestCase("3.05 1/um", "/um", 3.05)]
    [TestCase("40 µm⁻²", "/um^2", 40)]
    [TestCase("4e13 m^-2", "/um^2", 40)]
    [TestCase("4e9 /cm²", "/um^2", 40)]
    [TestCase("16 s", "ms", 16000)]
    [TestCase("0.2 uK", "nK", 200)]
    [TestCase("1.5 kHz", "Hz", 1500)]
    [TestCase("40 /um", "/um^2", null)]
    [TestCase("1 000 um", "um", null)]
    [TestCase("3,05 /um", "/um", null)]
    [TestCase("1.2.3 um", "um", null)]
    public void Units_convert_or_are_refused(string text, string unit, double? value) =>
        Assert.That(Amount.Parse(text)?.In(unit), Is.EqualTo(value));
}
