using System.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CField.Tests.Extension;

internal sealed record Ended(int ExitCode, string Output)
{
    /// <summary>The output of a command that must have succeeded.</summary>
    public string Success()
    {
        Assert.That(ExitCode, Is.Zero, Output);
        return Output;
    }
}

/// <summary>A user's empty folder, outside the repository.</summary>
internal sealed class Workspace : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("cfield-").FullName;

    public HostSettings Settings =>
        new()
        {
            Home = Product.Home,
            Cache = this[".cfield"],
            Threads = 1,
        };

    /// <summary>Variables for the commands that are run here.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    public string this[string relativePath] => Path.GetFullPath(relativePath, Root);

    public string Write(string relativePath, string text)
    {
        File.WriteAllText(Prepare(relativePath), text);
        return this[relativePath];
    }

    /// <summary>Compiles an assembly, named after its file, against .NET and the given libraries.</summary>
    public string Compile(string relativePath, string source, params string[] libraries)
    {
        var runtime = Path.GetDirectoryName(typeof(object).Assembly.Location)!;
        var references = libraries
            .Append(typeof(object).Assembly.Location)
            .Append(Path.Combine(runtime, "System.Runtime.dll"))
            .Select(file => MetadataReference.CreateFromFile(file));
        var compilation = CSharpCompilation.Create(
            Path.GetFileNameWithoutExtension(relativePath),
            [CSharpSyntaxTree.ParseText(source)],
            references,
            new(OutputKind.DynamicallyLinkedLibrary)
        );
        var emitted = compilation.Emit(Prepare(relativePath));
        Assert.That(emitted.Success, string.Join('\n', emitted.Diagnostics));
        return this[relativePath];
    }

    public RunResult Run(string workflow, Action<string>? log = null, params string[] set) =>
        WorkflowRunner.Run(
            new(this[workflow])
            {
                Output = this["out"],
                Set = set,
                Log = log ?? TestContext.Out.WriteLine,
            },
            Settings
        );

    public Ended Cfield(params string[] arguments) =>
        Execute("dotnet", [Path.Combine(Product.Home, "cfield.dll"), .. arguments]);

    public Ended Execute(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd() + errors.Result;
        process.WaitForExit();
        return new(process.ExitCode, output);
    }

    public void Dispose()
    {
        try
        {
            Directory.Delete(Root, recursive: true);
        }
        catch (UnauthorizedAccessException)
        {
            // Windows keeps a loaded assembly's file until the process ends.
        }
    }

    private string Prepare(string relativePath)
    {
        _ = Directory.CreateDirectory(Path.GetDirectoryName(this[relativePath])!);
        return this[relativePath];
    }
}

/// <summary>Gives each test a folder of its own.</summary>
internal abstract class WorkspaceTests
{
    protected Workspace Here { get; private set; }

    [SetUp]
    public void Open() => Here = new();

    [TearDown]
    public void Close() => Here.Dispose();
}
