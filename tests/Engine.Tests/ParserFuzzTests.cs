using System.Text.RegularExpressions;
using CField.Tests;

namespace CField.Engine.Tests;

/// <summary>Mutations of workflows, amounts, patterns and formulas end in a result or a refusal.</summary>
[TestFixture(1, 200)]
[TestFixture(2, 5000, Category = "Validation")]
internal sealed class ParserFuzzTests(int seed, int cases) : EngineFixture
{
    private const int MostMegabytes = 500;

    private const string Ranges = """
        {
          "version": 1, "name": "a", "parameters": { "seed": 3 }, // a comment
          "sweep": [{ "temperature": { "from": "0.1 uK", "to": "200 nK", "count": 3, "scale": "log" } }],
          "steps": {
            "gas": { "use": "walk", "temperature": "$temperature", "where": { "temperature": ["100 nK"] } },
            "measure": { "use": "amplitude", "of": ["gas"], "series": true },
          }
        }
        """;

    private static readonly string[] Numbers = "0|9|-|+|.|e|1e999|1e-400|99999999999| |\u2212|\0|é".Split('|');

    [Test]
    public void Workflows()
    {
        string[] words = [.. Numbers, .. "{|}|[|]|\"|:|,|$|\\|\\ud800|/*|null|true|{}|[]|\"\"|\n".Split('|')];
        string[] keys = ["use", "of", "over", "where", "include", "sweep", "steps", "parameters", "plugins", "seed"];
        string[] values =
        [
            "null",
            "1",
            "-1e308",
            "true",
            "[]",
            "{}",
            "[[]]",
            "\"\"",
            "\"$seed\"",
            "\"gas\"",
            "{\"use\":{}}",
        ];

        // Most changes of letters only break the JSON, so half the cases change whole members.
        string WithMember(Random random)
        {
            var text = Fuzz.Pick(random, [Sweep, Ranges]);
            var members = Regex.Matches(text, """(?<="\w+": )("[^"]*"|\w+)|\{""");
            var place = members[random.Next(members.Count)];
            var value = Fuzz.Pick(random, values);
            var added = place.Value == "{" ? $"{{\"{Fuzz.Pick(random, keys)}\": {value}," : value;
            return text[..place.Index] + added + text[(place.Index + place.Length)..];
        }

        Check(
            random => random.Next(2) == 0 ? WithMember(random) : Fuzz.Text(random, [Sweep, Ranges], words),
            text => Load(text)
        );
    }

    [Test]
    public void Amounts_and_their_units()
    {
        string[] sound = ["150 nK", "0.2µK", "1.5e-7 K", "2 um^2 nK/um²", "3 1/um", "[1 nK, 2 nK]"];
        string[] words = [.. Numbers, .. "/|^|**|⁻¹|²|°|K|m|a0|,|[|]|^9|/kg^9".Split('|')];
        Check(random => Fuzz.Text(random, sound, words), text => Load(Sweep, "temperature=" + text));
    }

    [Test]
    public void Patterns()
    {
        string[] sound = ["s*.json", "**/[r-t]tudy.{json,txt}", "{1..3}/*/study.json", "study.j?on"];
        string[] words = [.. Numbers, .. "*|?|[|]|[!|{|}|,|..|\\|[:digit:]|{1..9}".Split('|')];

        // Every pattern stays inside the test's own folder.
        string Inside(string pattern) => Folder.Root + "/" + Regex.Replace(pattern, @"(?<![0-9]\.?)\.(?![a-z])", "_");
        Check(random => Fuzz.Text(random, sound, words), text => Load(Sweep, "measure.input=" + Inside(text)));
    }

    [Test]
    public void Formulas()
    {
        string[] sound =
        [
            "30*exp(-((x - 0.4*t)^2 + y^2)/8)",
            "max(0, x**2 - 1e-3) / sqrt(2*pi) + atan2(y, x)",
            "-x^-y",
        ];
        string[] words = [.. Numbers, .. "(|)|^|*|/|,|x|t|sin(|<|>=|?|:|--|((((".Split('|')];
        Check(
            random => Fuzz.Text(random, sound, words),
            text =>
            {
                var formula = Formula.Parse(text, ["x", "y", "t"], "value");
                _ = formula.Evaluate(0.5, -2, 3);
                formula.OnGrid([0, 1], [-1, 2]).Evaluate(3, new double[4]);
            }
        );
    }

    private void Check(Func<Random, string> make, Action<string> parse) =>
        Assert.That(Fuzz.Run(seed, cases, MostMegabytes, make, parse), Is.InRange(0.05, 0.995));
}
