using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using NatHist.Tests.Support;

namespace NatHist.Tests;

/// <summary>The rules of docs/architecture.md on who may know whom.</summary>
public sealed partial class ArchitectureTests
{
    [Theory]
    [InlineData("Core")]
    [InlineData("Methods", "Core")]
    [InlineData("Grains", "Core")]
    [InlineData("Silo", "Grains", "Methods")]
    [InlineData("Client", "Silo")]
    public void Project_ReferencesOnlyThoseBelowIt(string project, params string[] allowed)
    {
        var file = XDocument.Load(Repository.PathOf($"src/{project}/{project}.csproj"));
        var referenced =
            file.Descendants("ProjectReference").Select(item => Path.GetFileNameWithoutExtension(item.Attribute("Include")!.Value));

        Assert.Equal(allowed, referenced.Order());
    }

    [Theory]
    [InlineData("NatHist.Core")]
    [InlineData("NatHist.Methods")]
    public void Statistics_KnowNothingOfTheRuntimeOrTheConsole(string assembly)
    {
        var forbidden = Assembly.Load(assembly).GetReferencedAssemblies().Select(name => name.Name!).Where(name =>
            name is "System.Console" || name.StartsWith("System.Net", StringComparison.Ordinal)
            || (name.StartsWith("Orleans", StringComparison.Ordinal) && !name.Contains("Serialization")));

        Assert.Empty(forbidden);
    }

    [Fact]
    public void Statistics_TouchFilesAndProcessesOnlyToRunAUsersSimulator()
    {
        var sources = SourcesIn("src/Core").Concat(SourcesIn("src/Methods")).Where(path => !path.Contains(Path.Combine("Abc", "Programs")));

        Assert.DoesNotContain(sources, path => FileOrProcess().IsMatch(File.ReadAllText(path)));
    }

    [Fact]
    public void Grains_KnowNoStatistics()
    {
        using var image = new PEReader(File.OpenRead(Assembly.Load("NatHist.Grains").Location));
        var metadata = image.GetMetadataReader();
        var used = metadata.TypeReferences.Select(metadata.GetTypeReference)
            .Select(type => $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}").ToHashSet();

        // A stored figure holds the ends of its axes as an Interval.
        used.Remove("NatHist.Core.Numerics.Interval");
        Assert.Contains("NatHist.Core.Compute.ICompute", used);
        Assert.DoesNotContain(used, name => Statistics().IsMatch(name));
    }

    [Fact]
    public void Area_UsesAnotherOnlyWhereAllowed()
    {
        string[] allowed = ["History uses Abc", "Simfit uses Abc"];
        var uses = from folder in Directory.GetDirectories(Repository.PathOf("src/Methods"))
                   let area = Path.GetFileName(folder)
                   from path in SourcesIn(folder)
                   from other in AreaName().Matches(File.ReadAllText(path)).Select(match => match.Groups[1].Value)
                   where other != area
                   select $"{area} uses {other}";

        Assert.Contains(allowed[0], uses);
        Assert.Empty(uses.Except(allowed));
    }

    [Theory]
    [InlineData("NatHist.Core")]
    [InlineData("NatHist.Methods")]
    [InlineData("NatHist.Grains")]
    [InlineData("NatHist.Silo")]
    [InlineData("nathist")]
    public void Types_AreInternalAndSoFreeToChange(string assembly)
    {
        var exported = Assembly.Load(assembly).GetExportedTypes();

        Assert.DoesNotContain(exported, type => type.Namespace?.StartsWith("NatHist", StringComparison.Ordinal) == true);
    }

    private static string[] SourcesIn(string folder) => Directory.GetFiles(Repository.PathOf(folder), "*.cs", SearchOption.AllDirectories);

    [GeneratedRegex(@"\b(File|Directory|Process)\.[A-Z]|\bnew (FileStream|Process\w*|FileInfo)\b")]
    private static partial Regex FileOrProcess();

    [GeneratedRegex(@"^(MathNet|NatHist\.Methods|NatHist\.Core\.(Numerics|Randomness|Vectors))")]
    private static partial Regex Statistics();

    [GeneratedRegex(@"NatHist\.Methods\.(\w+)")]
    private static partial Regex AreaName();
}
