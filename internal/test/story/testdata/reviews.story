# What an approval covers, and how long a rejection is remembered: docs/reviews.md.

== An approval covers exactly what was shown
set RemovalLimit 0
account zweber Zara Weber zoe@a.example
onboard 1 Zoe Weber zoe@a.example
> account zweber: Zara Weber, zoe@a.example; unlinked
> review of 1, weak_match: link zweber and change its first_name from "Zara" to "Zoe"
>   The account has their address, but not their name.
offboard 1
> account zweber: Zara Weber, zoe@a.example; unlinked
> review of 1, weak_match: link zweber and delete it
>   The account has their address, but not their name.
# The account is handed on before a worker comes to it.
pause
approve
account zweber Sam Okoro zoe@a.example
resume
> account zweber: Sam Okoro, zoe@a.example; unlinked
> review of 1, weak_match: link zweber and delete it
>   The account has their address, but not their name.
# The removal limit does not ask again.
approve
> no account

== A leaver's approved link does not outlive a correction during the delay
set RemovalDelayHours 24
account corrected Sam Okoro one@a.example
account cancelled Sam Okoro two@a.example
account meant Kim Roe three@a.example
offboard 1 Zoe Weber one@a.example
offboard 2 Ben Kato two@a.example
offboard 3 Lee Park three@a.example
approve
wait 1h
offboard 1 zoe@a.example
cancel 2
wait 1d
> account cancelled: Sam Okoro, two@a.example; unlinked
> account corrected: Sam Okoro, one@a.example; unlinked

== A rejected removal is asked about again only by a newer offboard
set RemovalLimit 0
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
reject
wait 1h
again offboard
> account zoe@a.example: Zoe Weber; of 1
> finding on 1: an operator rejected the removal
try again offboard
> 1: unchanged zoe@a.example; an operator rejected this removal; only a newer offboard asks again
offboard 1
> account zoe@a.example: Zoe Weber; of 1
> review of 1, removal_limit: delete zoe@a.example

== A rejected change is not asked about again while HR says the same
onboard 1 Zoe Weber zoe@a.example
settle
update 1 Piotr Oneill piotr@b.example
reject
try update 1 Piotr Oneill piotr@b.example
> 1: unchanged zoe@a.example; an operator rejected this change; only other details ask again
update 1 Quinn Ivanova quinn@b.example
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's email from "zoe@a.example" to "quinn@b.example", first_name from "Zoe" to "Quinn", last_name from "Weber" to "Ivanova"
>   This id now has another first name and another address, Quinn Ivanova at quinn@b.example, so it may mean someone else.

== A leave that a late message brings after its rejection is asked about
set RemovalLimit 1
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
settle
# The first file has one leaver, and goes ahead. The second has two, and is withheld.
late roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
wait 1h
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2018-03-05,2027-02-26
reject
deliver
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR says that they leave, but an operator has decided against this same removal.
> finding on 2: an operator rejected the removal
approve
> account ben@a.example: Ben Kato; of 2
> finding on 2: an operator rejected the removal

== A leave that a late message brought can be rejected once more
set RemovalLimit 1
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
settle
late roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
wait 1h
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2018-03-05,2027-02-26
reject
deliver
reject
wait 2d
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> finding on 1: an operator rejected the removal
> finding on 2: an operator rejected the removal
