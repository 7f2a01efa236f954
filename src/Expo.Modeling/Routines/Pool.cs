namespace Expo.Modeling.Routines;

/// <summary>Work spaces for whichever threads ask. One that is not given back, after an exception, is simply made again.</summary>
internal sealed class Pool<TItem>(Func<TItem> create)
{
    private readonly Stack<TItem> free = [];

    public TItem Take()
    {
        lock (free)
        {
            if (free.TryPop(out TItem? item))
                return item;
        }

        return create();
    }

    public void Return(TItem item)
    {
        lock (free)
            free.Push(item);
    }
}
