using NatHist.Grains.Scheduling;

namespace NatHist.Tests.Grains;

public sealed class JobServicesTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 4)]
    [InlineData(10_000, 8)]
    public void StoreRetryDelay_DoublesUpToALimit(int failures, double mostSeconds) =>
        Assert.InRange(JobServices.StoreRetryDelay(failures).TotalSeconds, mostSeconds / 2, mostSeconds);
}
