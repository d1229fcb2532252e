using System.Globalization;

namespace CField.Tests;

/// <summary>A folder that lasts for one test.</summary>
public class Scratch(string prefix = "cfield-") : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory(prefix).FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public string[] Files(string folder, string pattern) =>
        Directory.Exists(PathOf(folder))
            ?
            [
                .. Directory
                    .GetFiles(PathOf(folder), pattern, SearchOption.AllDirectories)
                    .Order(StringComparer.Ordinal),
            ]
            : [];

    /// <summary>A column of a CSV file of numbers; an empty cell is NaN.</summary>
    public double[] Column(string name, string heading)
    {
        var rows = File.ReadAllLines(PathOf(name)).Select(line => line.Split(',')).ToList();
        var index = Array.IndexOf(rows[0], heading);
        Assert.That(index, Is.Not.Negative, $"{name} has no column {heading}");
        return
        [
            .. rows.Skip(1)
                .Select(row =>
                    row[index].Length == 0 ? double.NaN : double.Parse(row[index], CultureInfo.InvariantCulture)
                ),
        ];
    }

    public virtual void Dispose()
    {
        Directory.Delete(Root, recursive: true);
        GC.SuppressFinalize(this);
    }
}
