using NatHist.Core.Vectors;

namespace NatHist.Tests.Support;

/// <summary>Files of the checkout that the tests were built in.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string MilanJob => PathOf("examples/milan/job.toml");

    public static string MilanData => PathOf("examples/milan/milan.csv");

    public static string MilanDesign => PathOf("examples/milan/design.toml");

    /// <summary>DATA and the options that describe the Milan study.</summary>
    public static string[] Milan => [MilanData, "--design", MilanDesign, "--covariates", "parous,educated,family_history"];

    /// <summary>The main job, woman by woman, at a size that takes roughly this many CPU seconds: to be caught in the middle.</summary>
    public static string[] LongJob(int seconds)
    {
        var simulationsPerSecond = WideLanes.IsSupported ? 13_000 : 4_000;
        return ["run", MilanJob, "--engine", "women", "--simulations", $"{seconds * simulationsPerSecond}", "--rate", "0.03"];
    }

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "NatHist.Cluster.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
