using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace CField.Engine.Catalog;

/// <summary>Compiles a one-file plugin, and keeps the assembly in the store until the file changes.</summary>
internal static class SourceCompiler
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Numerics;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using CField;
        global using CField.Numerics;
        """;

    /// <exception cref="InputException">The compiler's errors, each with file and line.</exception>
    public static string Compile(string path, string source, HostSettings settings)
    {
        var name = "Plugin" + Hashes.OfText($"{AssemblyLoader.Contracts.Version}\n{path}\n{source}");
        var folder = Path.Combine(settings.Cache, "compiled", name);
        if (StoredFile.List(folder, name).FirstOrDefault(file => file.IsIntact()) is { } kept)
        {
            return kept.Path;
        }

        return StoredFile
            .Write(folder, name, ".dll", stream => Emit(path, source, name, settings.LibraryFolder, stream))
            .Path;
    }

    // Not inlined, so that Roslyn loads only when there is something to compile.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Emit(string path, string source, string name, string libraryFolder, Stream output)
    {
        var runtime = Directory
            .EnumerateFiles(RuntimeEnvironment.GetRuntimeDirectory(), "*.dll")
            .Where(file =>
                Path.GetFileName(file) is var library
                && !library.Contains("Native", StringComparison.Ordinal)
                && (
                    library.StartsWith("System.", StringComparison.Ordinal)
                    || library is "netstandard.dll" or "mscorlib.dll"
                )
            );
        var references = runtime
            .Concat(Directory.EnumerateFiles(libraryFolder, "*.dll"))
            .Append(typeof(PluginAttribute).Assembly.Location);
        var compilation = CSharpCompilation.Create(
            name,
            [
                CSharpSyntaxTree.ParseText(Usings),
                CSharpSyntaxTree.ParseText(source, path: path, encoding: Encoding.UTF8),
            ],
            references.Select(file => MetadataReference.CreateFromFile(file)),
            new(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release,
                allowUnsafe: true,
                deterministic: true,
                nullableContextOptions: NullableContextOptions.Annotations
            )
        );
        var emitted = compilation.Emit(output, options: new(debugInformationFormat: DebugInformationFormat.Embedded));
        if (!emitted.Success)
        {
            throw new InputException(
                "the compiler found errors.\n"
                    + string.Join(
                        '\n',
                        emitted
                            .Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)
                            .Take(20)
                            .Select(found =>
                            {
                                var start = found.Location.GetLineSpan().StartLinePosition;
                                return $"{new Place(path, start.Line + 1, start.Character + 1)}: {found.Id}: "
                                    + $"{found.GetMessage(CultureInfo.InvariantCulture)}";
                            })
                    )
            );
        }
    }
}
