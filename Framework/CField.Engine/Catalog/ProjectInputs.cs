using System.Text.RegularExpressions;

namespace CField.Engine.Catalog;

/// <summary>
/// The files that a plugin project is built from, through all the projects that it refers to. Only MSBuild knows
/// them, so each build lists them, and the next run hashes what the last build listed.
/// </summary>
internal sealed partial class ProjectInputs(string project)
{
    // Every project of the build writes one list. Packages and .NET itself never change under the same version.
    private const string RecordingTargets = """
        <Project>
          <Target Name="ListInputsForCField" AfterTargets="CoreCompile">
            <ItemGroup>
              <CFieldLibrary Include="@(ReferencePath);@(ReferenceCopyLocalPaths);@(Analyzer)" />
              <CFieldLibrary Remove="@(CFieldLibrary)"
                Condition="'%(CFieldLibrary.NuGetPackageId)%(CFieldLibrary.MSBuildSourceProjectFile)' != ''" />
              <CFieldCode Include="@(Compile);@(EmbeddedResource);@(AdditionalFiles);@(CFieldLibrary)" />
              <CFieldData Include="@(Content);@(None)" />
              <CFieldData Remove="@(CFieldData)" Condition="'%(CFieldData.CopyToOutputDirectory)' == ''" />
              <CFieldData Remove="@(CFieldData)" Condition="'%(CFieldData.CopyToOutputDirectory)' == 'Never'" />
              <CFieldLine Include="$([MSBuild]::Escape('project $(MSBuildProjectFullPath)'))" />
              <CFieldLine Include="@(CFieldCode->'code %(FullPath)');@(CFieldData->'data %(FullPath)')" />
            </ItemGroup>
            <WriteLinesToFile Lines="@(CFieldLine)" Overwrite="true"
              File="$(MSBuildThisFileDirectory)$([System.Guid]::NewGuid()).txt" />
          </Target>
        </Project>
        """;

    // MSBuild and NuGet look for these in every folder above a project.
    private static readonly string[] SettingsFiles =
    [
        "Directory.Build.props",
        "Directory.Build.targets",
        "Directory.Packages.props",
        "global.json",
    ];

    private readonly string listFolder = Path.Combine(Path.GetDirectoryName(project)!, "obj", "cfield-inputs");

    /// <summary>Forgets the last build's lists, and gives the file that makes MSBuild write new ones.</summary>
    public string StartRecording()
    {
        if (Directory.Exists(listFolder))
        {
            Directory.Delete(listFolder, recursive: true);
        }

        var targets = Path.Combine(listFolder, "record.targets");
        AtomicFile.WriteText(targets, RecordingTargets, durable: false);
        return targets;
    }

    public string Hash() => Hashes.OfText(string.Concat(All().Select(file => file + HashIfThere(file))));

    /// <summary>
    /// The hash of the data files that the build copies beside the assembly; empty if there are none.
    /// </summary>
    public string DataHash() => string.Concat(Listed("data").Order(StringComparer.Ordinal).Select(HashIfThere));

    // A clock that is ahead, as on a file server, must not make every run build.
    public bool WereWrittenSince(DateTime start) =>
        All().Select(File.GetLastWriteTimeUtc).Any(written => written > start && written <= DateTime.UtcNow);

    private static string HashIfThere(string file) => File.Exists(file) ? Hashes.OfFile(file) : "";

    /// <summary>The source files in a project's folder, since a new one joins the build without being named.</summary>
    private static IEnumerable<string> Sources(string folder) =>
        Directory.Exists(folder)
            ? Directory
                .EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
                .Where(file => !IsBuilt(file, folder))
            : [];

    private static bool IsBuilt(string file, string projectFolder) =>
        Path.GetRelativePath(projectFolder, file).Split(Path.DirectorySeparatorChar)[0] is "bin" or "obj";

    private static IEnumerable<string> SettingsAbove(string? folder) =>
        folder is null
            ? []
            : SettingsFiles
                .Select(name => Path.Combine(folder, name))
                .Concat(SettingsAbove(Path.GetDirectoryName(folder)));

    private static void AddWithImports(string file, SortedSet<string> files)
    {
        if (!files.Add(file) || !File.Exists(file))
        {
            return;
        }

        var folder = Path.GetDirectoryName(file)!;
        foreach (Match import in Import().Matches(File.ReadAllText(file)))
        {
            var name = import
                .Groups["name"]
                .Value.Replace('\\', '/')
                .TrimStart(import.Groups["here"].Success ? '/' : ' ');
            AddWithImports(Path.GetFullPath(name, folder), files);
        }
    }

    [GeneratedRegex(
        """<Import\s[^>]*Project\s*=\s*"(?<here>\$\(MSBuild(ThisFile|Project)Directory\))?(?<name>[^"$*]+)["]"""
    )]
    private static partial Regex Import();

    private SortedSet<string> All()
    {
        var projects = Listed("project").Append(project).Distinct().ToList();
        var folders = projects.ConvertAll(file => Path.GetDirectoryName(file)!);
        var files = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var file in projects.Concat(folders.SelectMany(SettingsAbove)))
        {
            AddWithImports(file, files);
        }

        var listed = Listed("code").Concat(Listed("data"));
        files.UnionWith(listed.Where(file => !folders.Exists(folder => IsBuilt(file, folder))));
        files.UnionWith(folders.SelectMany(Sources));
        return files;
    }

    private IEnumerable<string> Listed(string kind) =>
        (Directory.Exists(listFolder) ? Directory.GetFiles(listFolder, "*.txt") : [])
            .SelectMany(File.ReadLines)
            .Where(line => line.StartsWith(kind + " ", StringComparison.Ordinal))
            .Select(line => line[(kind.Length + 1)..]);
}
