using CField.Engine.Catalog;
using CField.Engine.Documents;

namespace CField.Engine.Tests;

/// <summary>Patterns, links, the order of files, and names that look like numbers.</summary>
internal sealed class PathTests : EngineFixture
{
    private const string OfInput = """
        {
          "parameters": { "input": null },
          "steps": { "gas": { "use": "walk", "temperature": "100 nK", "samples": 20 },
                     "measure": { "use": "amplitude", "of": "gas", "input": "$input" } }
        }
        """;

    [TestCase("a*.npy", "a1.npy a2.npy a3.NPY a10.npy")]
    [TestCase("A*.npy", "A4.npy")]
    [TestCase("B*.npy", "b1.npy")]
    [TestCase("a?.npy", "a1.npy a2.npy a3.NPY")]
    [TestCase("a[12].npy", "a1.npy a2.npy")]
    [TestCase("a[!2-3]*", "a1.npy a10.npy")]
    [TestCase("[ab][[:digit:]].npy", "a1.npy a2.npy a3.NPY b1.npy")]
    [TestCase("{b,a}1.npy", "a1.npy b1.npy")]
    [TestCase("a{1..2}.npy", "a1.npy a2.npy")]
    [TestCase("run{01..02}/*.npy", "run01/c.npy run02/c.npy")]
    [TestCase("run0*", "run01/c.npy run02/c.npy")]
    [TestCase("**/c.npy", "old [1]/c.npy run01/c.npy run01/deep/c.npy run02/c.npy")]
    [TestCase("old [1]/*.npy", "old [1]/c.npy")]
    [TestCase("x[1]*", "x[1]y.npy")]
    [TestCase(".*.npy", ".hidden.npy")]
    [TestCase("\u00e9.npy", "e\u0301.npy")]
    [Platform("Linux")]
    public void Patterns_match_as_in_a_shell(string pattern, string expected)
    {
        string[] names =
        [
            .. "a1 a2 a10 A4 b1 .hidden x[1]y e\u0301 run01/c run01/deep/c run02/c".Split(' '),
            "old [1]/c",
        ];
        Array.ForEach(names, name => Folder.Write(name + ".npy", ""));
        Folder.Write("a3.NPY", "");

        Assert.That(Find(pattern), Is.EqualTo(expected));
    }

    [TestCase("a{1..3}.npy", "a2.npy', which does not exist")]
    [TestCase("b[0-9].npy", "matches no file")]
    [TestCase("a{1..999999999}.npy", "limit")]
    public void A_pattern_that_misses_is_refused(string pattern, string cause)
    {
        Folder.Write("a1.npy", "");
        Assert.That(Assert.Throws<FormatException>(() => Find(pattern)).Message, Does.Contain(cause));
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void Links_are_followed_as_the_system_follows_them()
    {
        Folder.Write("far/run/a.npy", "");
        Folder.Write("far/b.npy", "");
        Folder.Write("c.npy", "");
        Directory.CreateSymbolicLink(Folder.PathOf("latest"), "far/run");
        Directory.CreateSymbolicLink(Folder.PathOf("far/run/loop"), Folder.PathOf("far"));
        File.CreateSymbolicLink(Folder.PathOf("lost.npy"), "gone.npy");

        Assert.That(Find("latest"), Is.EqualTo("latest/a.npy"));
        Assert.That(Find("latest/../*.npy"), Is.EqualTo("far/b.npy"));
        Assert.That(Find("latest/../c.npy"), Is.EqualTo("c.npy"));
        Assert.That(Find("far/**/*.npy"), Is.EqualTo("far/b.npy far/run/a.npy"));
        Assert.That(Assert.Throws<FormatException>(() => Find("*.npy")).Message, Does.Contain("'gone.npy' does not"));
    }

    [TestCase("shot2.tif shot10.tif Shot11.tif")]
    [TestCase("t0.0.npy t0.05.npy t0.25.npy t0.5.npy t1.npy t1.125.npy t10.0.npy")]
    [TestCase("t-10.npy t-2.5.npy t0.npy t3.npy")]
    [TestCase("t-1.0.npy t-0.5.npy t+0.0.npy t+0.5.npy")]
    [TestCase("t=-2.npy t=-1.npy")]
    [TestCase("t0.npy t5e-05.npy t0.0001.npy t9.0E-01.npy t1.0D+01.npy t1e3.npy")]
    [TestCase("t0p25.dat t0p5.dat t1.dat")]
    [TestCase("t0,25.dat t0,5.dat")]
    [TestCase("psi_500us.h5 psi_2ms.h5 psi_0.1s.h5")]
    [TestCase("shot-1.tif shot-2.tif shot-10.tif")]
    [TestCase("run1.2.tif run1.9.tif run1.10.tif run1.11.tif run2.1.tif")]
    [TestCase("2024-01-05_9.tif 2024-01-05_10.tif 2024-02-01_1.tif")]
    [TestCase("2024.1.9.tif 2024.1.12.tif 2024.2.1.tif")]
    [TestCase("a.npy a1.npy a_1.npy b.npy")]
    [TestCase("20240105120000000001.tif 20240105120000000002.tif")]
    public void Names_sort_by_their_numbers(string inOrder)
    {
        var names = inOrder.Split(' ');
        Assert.That(NaturalOrder.Sort(Enumerable.Reverse(names)), Is.EqualTo(names));
    }

    [TestCase("240105.1,240105.10,010824,10824", "input", "240105.1,240105.10,010824,10824")]
    [TestCase("1e3,1000", "input", "1e3,1000")]
    [TestCase("1s,1000ms", "input", "1s,1000ms")]
    [TestCase("3a,3b", "input", "3a,3b")]
    [TestCase("20240105,20240106", "input", "20240105,20240106")]
    [TestCase("150nK,180nK", "input_nK", "150,180")]
    public void Swept_folders_keep_their_names(string folders, string heading, string cells)
    {
        Array.ForEach(folders.Split(','), name => Folder.Write($"{name}/a.npy", name));
        var names = string.Join(", ", folders.Split(',').Select(name => $"\"{name}\""));
        Run(OfInput.Replace("\"parameters\": { \"input\": null }", $"\"sweep\": {{ \"input\": [{names}] }}"));

        var firstColumn = Folder.Read("out/summary.csv").TrimEnd().Split('\n').Select(line => line.Split(',')[0]);
        Assert.That(firstColumn, Is.EqualTo(cells.Split(',').Prepend(heading)));
    }

    [TestCase("2024/*/*/")]
    [TestCase("/*/a/*/7")]
    public void A_typed_pattern_is_not_taken_for_a_comment(string text) =>
        Assert.That(JsonReader.ReadValue(text, new("--set input")).Text, Is.EqualTo(text));

    [TestCase("utf-8", 0)]
    [TestCase("utf-16", 0)]
    [TestCase("latin1", 1)]
    public void A_guessed_code_page_is_told(string encoding, int notices)
    {
        var text = Sweep.Replace("\"parameters\"", "\"name\": \"Übergang\", \"parameters\"");
        File.WriteAllText(Folder.PathOf("a.json"), text, System.Text.Encoding.GetEncoding(encoding));
        var workflow = new WorkflowReader(Folder.PathOf("shipped")).Read(Folder.PathOf("a.json"));

        Assert.That((workflow.Name, workflow.Notices.Count), Is.EqualTo(("Übergang", notices)));
    }

    private string Find(string pattern)
    {
        var node = new Node(NodeKind.String, new("--set input") { Folder = Folder.Root }, pattern);
        var paths = new InputFileFinder().Find(node).Files.Paths;
        return string.Join(' ', paths.Select(path => Path.GetRelativePath(Folder.Root, path)));
    }
}
