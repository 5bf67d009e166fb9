# People whose names are nearly the same: docs/reviews.md and docs/deletions.md.

== A near namesake's account is not linked by a shared address
account xu Xu Li x.li@a.example
account jimin Ji-Min Kim kim@a.example
account luc Luc Roy roy@a.example
account tom Tom Hale hale@a.example
onboard 1 Xue Li x.li@a.example
settle
onboard 2 Min-Ji Kim kim@a.example
settle
onboard 3 Jean-Luc Roy roy@a.example
settle
roster
  4,Tom,Hale Jr.,hale@a.example,IT,2020-01-06,
> account jimin: Ji-Min Kim, kim@a.example; unlinked
> account luc: Luc Roy, roy@a.example; unlinked
> account tom: Tom Hale, hale@a.example; unlinked
> account xu: Xu Li, x.li@a.example; unlinked
> review of 1, weak_match: link xu and change its first_name from "Xu" to "Xue"
>   The account has their address, but not their name.
> review of 2, weak_match: link jimin and change its first_name from "Ji-Min" to "Min-Ji"
>   The account has their address, but not their name.
> review of 3, weak_match: link luc and change its first_name from "Luc" to "Jean-Luc"
>   The account has their address, but not their name.
> review of 4, weak_match: link tom and change its last_name from "Hale" to "Hale Jr."
>   The account has their address, but not their name.

== A name that is spelt or divided otherwise is linked
account jana Jana Mueller jana@a.example
account marta Marta Ruiz marta@a.example
roster
  1,Jana,Müller,jana@a.example,IT,2020-01-06,
  2,Marta Ruiz,Soto,marta@a.example,IT,2020-01-06,
> account jana: Jana Müller, jana@a.example; of 1
> account marta: Marta Ruiz Soto, marta@a.example; of 2

== A father's leave on his son's id deletes nobody
truth 1 works
roster
  1,Tom,Hale Jr.,tom.hale2@a.example,IT,2020-01-06,
settle
mistaken roster
  1,Tom,Hale Sr.,tom.hale@a.example,IT,2020-01-06,2027-03-03
wait 3d
> account tom.hale2@a.example: Tom Hale Jr.; of 1
> review of 1, identity_change: delete tom.hale2@a.example
>   The departure has this person's id, but other details (Tom Hale Sr., tom.hale@a.example), so it may be someone else's.

== Nor does it with only his last name
truth 1 works
onboard 1 Tom Hale,Jr. tom.hale2@a.example
settle
mistaken offboard 1 last=Hale,Sr. tom.hale@a.example
> account tom.hale2@a.example: Tom Hale,Jr.; of 1
> review of 1, identity_change: delete tom.hale2@a.example
>   The departure has this person's id, but other details (Hale,Sr., tom.hale@a.example), so it may be someone else's.

== A near namesake's leave deletes nobody
onboard 1 Min-Ji Kim minji@a.example
settle
onboard 2 Jean-Luc Roy jl@a.example
settle
onboard 3 Xu Li xu@a.example
settle
offboard 1 Ji-Min Kim jimin@a.example
settle
offboard 2 Luc Roy luc@a.example
settle
offboard 3 Xue Li xue@a.example
> account jl@a.example: Jean-Luc Roy; of 2
> account minji@a.example: Min-Ji Kim; of 1
> account xu@a.example: Xu Li; of 3
> review of 1, identity_change: delete minji@a.example
>   The departure has this person's id, but other details (Ji-Min Kim, jimin@a.example), so it may be someone else's.
> review of 2, identity_change: delete jl@a.example
>   The departure has this person's id, but other details (Luc Roy, luc@a.example), so it may be someone else's.
> review of 3, identity_change: delete xu@a.example
>   The departure has this person's id, but other details (Xue Li, xue@a.example), so it may be someone else's.

== A son on his father's id does not get his account
onboard 1 Tom Hale,Sr. tom.hale@a.example
settle
update 1 Tom Hale,Jr. tom.hale2@a.example
> account tom.hale@a.example: Tom Hale,Sr.; of 1
> review of 1, identity_change: change tom.hale@a.example's email from "tom.hale@a.example" to "tom.hale2@a.example", last_name from "Hale,Sr." to "Hale,Jr."
>   This id now has another first name and another address, Tom Hale,Jr. at tom.hale2@a.example, so it may mean someone else.

== A son who is given his father's userName does not get his account
scim 1 active Tom Hale,Sr. tom.hale@a.example
settle
scim 1 inactive
settle
scim 1 active Tom Hale,Jr. tom.hale@a.example
> account tom.hale@a.example: Tom Hale,Sr.; of 1
> review of 1, identity_change: change tom.hale@a.example's last_name from "Hale,Sr." to "Hale,Jr."
>   The user was reactivated with another first name, so the userName may be someone else's. If it is, either decision leaves them this account: run 'helixprov dismiss', and then 'helixprov send offboard --cancel'.

== An account at the old domain is asked about though its name is only alike
account tom Tom Hale tom.hale@old.example
onboard 1 Tom Hale,Jr. tom.hale@a.example
> account tom: Tom Hale, tom.hale@old.example; unlinked
> review of 1, possible_duplicate: link tom and change its email from "tom.hale@old.example" to "tom.hale@a.example", last_name from "Hale" to "Hale,Jr."
>   The account has their name, and their address but for the domain.

== So is one with a former address
account luc Luc Roy luc@a.example
pause
onboard 1 Jean-Luc Roy luc@a.example
settle
update 1 jl@a.example
resume
> account luc: Luc Roy, luc@a.example; unlinked
> review of 1, possible_duplicate: link luc and change its email from "luc@a.example" to "jl@a.example", first_name from "Luc" to "Jean-Luc"
>   The account has a former address of theirs, and a name like theirs.
