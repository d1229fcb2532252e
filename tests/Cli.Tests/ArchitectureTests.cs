using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace CField.Cli.Tests;

/// <summary>References point one way: plugins → Numerics → Abstractions ← Engine ← Cli.</summary>
internal sealed class ArchitectureTests
{
    [TestCase("CField.Abstractions.dll")]
    [TestCase("lib/CField.Numerics.dll", "CField.Abstractions")]
    [TestCase("CField.Engine.dll", "CField.Abstractions")]
    [TestCase("cfield.dll", "CField.Abstractions", "CField.Engine")]
    public void The_framework_knows_no_plugin(string file, params string[] allowed) =>
        Assert.That(Ours(Path.Combine(Reference.ToolHome, file)), Is.EquivalentTo(allowed));

    [Test]
    public void The_contracts_need_no_package() =>
        Assert.That(
            References(Path.Combine(Reference.ToolHome, "CField.Abstractions.dll")),
            Has.All.StartsWith("System.")
        );

    [Test]
    public void Plugins_know_neither_the_host_nor_each_other()
    {
        var plugins = Directory.GetFiles(
            Path.Combine(Reference.ToolHome, "plugins"),
            "CField.*.dll",
            SearchOption.AllDirectories
        );
        Assert.That(
            plugins,
            Has.Length.EqualTo(Directory.GetDirectories(Path.Combine(Reference.Root, "Plugins")).Length + 1)
        );
        Assert.That(
            plugins.SelectMany(Ours).Distinct(),
            Is.EquivalentTo(new[] { "CField.Abstractions", "CField.Numerics" })
        );
    }

    private static IEnumerable<string> Ours(string path) =>
        References(path).Where(name => name.StartsWith("CField", StringComparison.OrdinalIgnoreCase));

    private static List<string> References(string path)
    {
        using var file = new PEReader(File.OpenRead(path));
        var metadata = file.GetMetadataReader();
        return
        [
            .. metadata.AssemblyReferences.Select(reference =>
                metadata.GetString(metadata.GetAssemblyReference(reference).Name)
            ),
        ];
    }
}
